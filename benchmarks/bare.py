"""The baseline for cached reads: a FastAPI route that returns a file's bytes from memory."""

import sys
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Response

if __name__ == "__main__":
    app, data = FastAPI(), Path(sys.argv[1]).read_bytes()

    @app.get("/")
    async def table():
        return Response(data, media_type="application/json")

    uvicorn.run(app, host="127.0.0.1", port=int(sys.argv[2]), access_log=False)
