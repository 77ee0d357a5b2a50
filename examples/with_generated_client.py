"""After: openapi-python-client generate --path openapi/openapi.json --meta none"""

import os

from anharmonic_client import Client
from anharmonic_client.api.series import get_width
from anharmonic_client.api.values import get_eigenvalue

with Client(os.environ.get("ANHARMONIC_URL", "http://127.0.0.1:8000")) as client:
    series = get_width.sync(client=client, degree=3, n=0, order=4, wait=600)
    print(*(term.coefficient for term in series.terms))
    print(get_eigenvalue.sync(client=client, degree=3, g="0.6", wait=600).value.imag)
