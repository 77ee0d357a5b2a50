FROM python:3.11-slim-bookworm

WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY anharmonic anharmonic
COPY app app
COPY workers workers
RUN pip install --no-cache-dir --constraint constraints.txt /src \
    && useradd --create-home --uid 10001 anharmonic \
    && install --directory --owner anharmonic /data

USER 10001
WORKDIR /home/anharmonic
ENV ANHARMONIC_HOST=0.0.0.0 ANHARMONIC_PORT=8000 ANHARMONIC_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen('http://127.0.0.1:' + os.environ['ANHARMONIC_PORT'] + '/healthz', timeout=4)"]
CMD ["anharmonic", "serve"]
