"""Cheap checks of finished series, modulo a prime. They share no recursion code with `exact`."""
