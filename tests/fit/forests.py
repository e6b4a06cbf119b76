"""Fits boosted trees, and writes them as src/detect/forest.rs reads them."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import lightgbm
import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
NODE = struct.Struct("<HHf")
LEAF = 0xFFFF


@dataclass
class Size:
    classes: int
    rounds: int
    leaves: int
    is_choice: bool = False
    """Whether the examples of one case compete."""


@dataclass
class Examples:
    names: list[str]
    features: NDArray[np.float32]
    labels: NDArray[np.int64]
    weights: NDArray[np.float64]
    folds: NDArray[np.int64]
    cases: NDArray[np.int64]


def preorder(node: dict[str, Any], following: int = 0) -> bytes:
    """`following` is the number of nodes of the tree after those of this branch."""
    if "leaf_value" in node:
        return NODE.pack(LEAF, following + 1, node["leaf_value"])
    above = preorder(node["right_child"], following)
    below = preorder(node["left_child"], following + len(above) // NODE.size)
    # LightGBM parts zero from the numbers beside it by a threshold that rounding errors would cross.
    threshold = node["threshold"] if abs(node["threshold"]) > 1e-9 else -1e-6 * (node["threshold"] < 0)
    return NODE.pack(node["split_feature"], 1 + len(below) // NODE.size, threshold) + below + above


def choice_loss(examples: Examples, kept: NDArray[np.bool_]) -> Callable[..., tuple[Floats, Floats]]:
    """The slope and curvature of the loss if one example of each case is chosen by its odds, or none at odds of 1."""
    cases, is_right, weights = examples.cases[kept], examples.labels[kept], examples.weights[kept]

    def loss(scores: Floats, _: object) -> tuple[Floats, Floats]:
        odds = np.exp(scores)
        chances = odds / (1 + np.bincount(cases, odds)[cases])
        wanted = odds * is_right / np.maximum(np.bincount(cases, odds * is_right)[cases], 1e-30)
        return weights * (chances - wanted), weights * chances * (1 - chances)

    return loss


def fitted(examples: Examples, size: Size, without_fold: int | None) -> bytes:
    kept = examples.folds != without_fold
    settings: dict[str, Any] = {
        "objective": "multiclass" if size.classes > 1 else "binary",
        "num_class": size.classes,
        "num_leaves": size.leaves,
        "learning_rate": 0.1,
        "min_data_in_leaf": 20,
        "lambda_l2": 4,
        "feature_fraction": 0.18 if size.classes > 1 else 0.3,
        "max_bin": 31,
        "monotone_constraints": [{"+": 1, "-": -1}.get(name[0], 0) for name in examples.names],
        "use_missing": False,
        "force_col_wise": True,
        "deterministic": True,
        "num_threads": 1,
        "verbose": -1,
    }
    if size.is_choice:
        settings["objective"] = choice_loss(examples, kept)
    data = lightgbm.Dataset(examples.features[kept], examples.labels[kept], weight=examples.weights[kept])
    trees = lightgbm.train(settings, data, size.rounds).dump_model()["tree_info"]
    return "; ".join(examples.names).encode() + b"\n" + b"".join(preorder(tree["tree_structure"]) for tree in trees)
