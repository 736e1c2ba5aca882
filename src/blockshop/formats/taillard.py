"""Taillard's 120 flow shop instances, made from their seeds.

The generator and the seeds are those of E. Taillard, "Benchmarks for basic scheduling problems",
European Journal of Operational Research 64 (1993), 278-285.
"""

import re
from itertools import product

import numpy as np

from blockshop.model.errors import InputError
from blockshop.model.instance import Instance

PREFIX = "taillard:"
_MODULUS, _MULTIPLIER = 2**31 - 1, 16807

#: Ten instances of each size, as jobs and machines.
_SIZES = [*product((20, 50, 100), (5, 10, 20)), (200, 10), (200, 20), (500, 20)]
_SEEDS = """
    873654221 379008056 1866992158 216771124 495070989 402959317 1369363414 2021925980
    573109518 88325120 587595453 1401007982 873136276 268827376 1634173168 691823909
    73807235 1273398721 2065119309 1672900551 479340445 268827376 1958948863 918272953
    555010963 2010851491 1519833303 1748670931 1923497586 1829909967 1328042058 200382020
    496319842 1203030903 1730708564 450926852 1303135678 1273398721 587288402 248421594
    1958948863 575633267 655816003 1977864101 93805469 1803345551 49612559 1899802599
    2013025619 578962478 1539989115 691823909 655816003 1315102446 1949668355 1923497586
    1805594913 1861070898 715643788 464843328 896678084 1179439976 1122278347 416756875
    267829958 1835213917 1328833962 1418570761 161033112 304212574 1539989115 655816003
    960914243 1915696806 2013025619 1168140026 1923497586 167698528 1528387973 993794175
    450926852 1462772409 1021685265 83696007 508154254 1861070898 26482542 444956424
    2115448041 118254244 471503978 1215892992 135346136 1602504050 160037322 551454346
    519485142 383947510 1968171878 540872513 2013025619 475051709 914834335 810642687
    1019331795 2056065863 1342855162 1325809384 1988803007 765656702 1368624604 450181436
    1927888393 1759567256 606425239 19268348 1298201670 2041736264 379756761 28837162"""
_RECIPES = [(*_SIZES[at // 10], int(seed)) for at, seed in enumerate(_SEEDS.split())]
_NAMES = {recipe: f"ta{number:03}" for number, recipe in enumerate(_RECIPES, 1)}


def published_name(jobs: int, machines: int, seed: int) -> str | None:
    """The usual name of the instance with this header."""
    return _NAMES.get((jobs, machines, seed))


def _make(number: int) -> Instance:
    jobs, machines, state = _RECIPES[number - 1]
    draws = []
    for _ in range(jobs * machines):
        state = state * _MULTIPLIER % _MODULUS
        draws.append(1 + state * 99 // _MODULUS)
    return Instance(np.reshape(draws, (machines, jobs)).T, name=f"ta{number:03}")


def instances(source: str) -> list[Instance]:
    """The instances meant by `taillard:ta011`, or by a range such as `taillard:ta001-ta010`."""
    match = re.fullmatch(r"(?:ta)?(\d{1,3})(?:(?:-|\.\.)(?:ta)?(\d{1,3}))?", source[len(PREFIX) :].lower())
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
    if not 1 <= first <= last <= len(_RECIPES):
        raise InputError("no such instance; Taillard's are taillard:ta001 to taillard:ta120")
    return [_make(number) for number in range(first, last + 1)]
