#!/bin/sh
# The quartic's ground-state series, for PARI/GP. A 202 means that the job goes on, so ask again.
set -eu
url="${ANHARMONIC_URL:-http://127.0.0.1:8000}/v1/series/energy?degree=4&n=0&order=50&format=pari&wait=600"
status=202
while [ "$status" = 202 ]; do
  status=$(curl --silent --show-error --compressed --output quartic.gp --write-out '%{http_code}' "$url")
done
[ "$status" = 200 ] || { cat quartic.gp >&2; rm quartic.gp; exit 1; }
