"""The catalogue of computations, the store, the queue and the worker. Nothing here knows HTTP."""
