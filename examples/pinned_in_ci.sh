#!/bin/sh
# A CI step that fails if the table is not, byte for byte, the one that the code was checked against.
set -eu
anharmonic fetch "${ANHARMONIC_URL:-http://127.0.0.1:8000}/v1/series/energy?degree=4&n=0&order=25&format=csv" \
  --output quartic.csv --timeout 900 \
  --sha256 e9fdf4d2a0d7b272fc9f76e5b1ac37dedc979e05d99715e5688960a8e85ae4a4
