"""The cubic's width coefficients as Fractions, with the standard library alone."""

import json
import os
import sys
from fractions import Fraction
from urllib.request import urlopen

sys.set_int_max_str_digits(0)  # High orders pass Python's limit of 4,300 digits.
base = os.environ.get("ANHARMONIC_URL", "http://127.0.0.1:8000")
url = f"{base}/v1/series/width?degree=3&n=0&order=4&wait=600"

while (response := urlopen(url)).status == 202:
    pass
print(*(Fraction(term["coefficient"]) for term in json.load(response)["terms"]))
