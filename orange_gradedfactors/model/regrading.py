"""Bring a fold's rows, raw or graded, to the items and the grading of a graded table."""

from __future__ import annotations

import numpy as np
from Orange.data import Domain, Table, Variable

from orange_gradedfactors.grading.grader import Grader
from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.grading.mappings import Degrees
from orange_gradedfactors.grading.plan import Tally, item_variable
from orange_gradedfactors.grading.weighting import NAME
from orange_gradedfactors.model.graded import ROUNDING, Graded, NotGraded, read_degrees
from orange_gradedfactors.questionnaire.profile import Profile


def weight_column(graded: Graded) -> str:
    """The column that the weights came from, and not one that merely has their name."""
    name, data = graded.weight_name, graded.data
    if not name or name not in data.domain:
        return ""
    # A saved table holds the two with different numbers of digits.
    same = np.allclose(read_degrees(data, data.domain[name]), data.W, rtol=1e-2, atol=1e-3)
    return name if same else ""


def regraded(data: Table, items: tuple[Variable, ...], levels: int, weight: str = "") -> Table:
    """The rows with these items as their only features, weighted by the column `weight`.

    Observed bounds and quantiles are fitted to these rows, where they hold the raw values.
    """
    domain = data.domain
    classes = {variable.name for variable in domain.class_vars}
    items = tuple(item for item in items if item.name not in classes)
    if _holds_bare_degrees(data, items, levels):
        features = [domain[item.name] for item in items if item.name in domain]
    else:
        features = [_feature(item, data) for item in items]
    names = {feature.name for feature in features}
    metas = [meta for meta in domain.metas if meta.name not in names]
    table = data.transform(Domain(features, domain.class_vars, metas))
    if weight and weight in domain:
        values = read_degrees(data, domain[weight]).copy()
        about = table.attributes | {NAME: weight}
        table = Table.from_numpy(
            table.domain, table.X, table.Y, table.metas, values, attributes=about, ids=table.ids
        )
        table.name = data.name
    elif weight and not data.has_weights():
        raise NotGraded(f"The table has no column “{weight}” to weight by; use the graded table.")
    return table


def _feature(item: Variable, data: Table) -> Variable:
    grader, scale = item.compute_value, ItemScale.of(item)
    if isinstance(grader, Grader) and scale is not None:
        refitted = grader if item in data.domain else grader.refitted(data)
        return item if refitted == grader else item_variable(item, refitted, scale.grade_names)
    if grader is not None or item.name not in data.domain:
        return item
    # An item from a file, or one that never met Grade Scale, cannot grade anything.
    found = data.domain[item.name]
    declared = ItemScale.of(found)
    differs = scale is not None and (scale != declared if declared else scale.reverse)
    if differs or not found.is_primitive():
        raise NotGraded(
            f"“{item.name}” is not graded as it was for Graded Factors; use the same graded table."
        )
    return found


def _holds_bare_degrees(data: Table, items: tuple[Variable, ...], levels: int) -> bool:
    """Whether this is the graded table from a file that keeps no scales, such as a workbook.

    Then every value is a grade, and read as raw answers, most of some item's would not fit.
    """
    misfit = False
    for item in items:
        if item.name not in data.domain:
            continue
        variable, grader = data.domain[item.name], item.compute_value
        if ItemScale.of(variable) is not None or not variable.is_primitive():
            return False
        column = Profile.read(data, variable)
        nearest = np.rint(column.numbers.clip(0, 1) * (levels - 1)) / (levels - 1)
        if not (np.abs(column.numbers - nearest) <= ROUNDING).all():
            return False
        if isinstance(grader, Grader) and not isinstance(grader.mapping, Degrees):
            tally = Tally.count(column, grader)
            misfit |= 2 * (tally.off_scale + tally.clipped) > column.answered
    return misfit
