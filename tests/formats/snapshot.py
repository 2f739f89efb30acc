"""What a workflow sends and holds, as plain values that can be kept beside it."""

from Orange.data import Table

from orange_gradedfactors.model.factors import Factors
from orange_gradedfactors.model.fitting import FactorScores


def plain(value):
    if isinstance(value, Table):
        domain = value.domain
        roles = {"features": domain.attributes, "classes": domain.class_vars, "metas": domain.metas}
        return {
            role: {c.name: "|".join(_text(row[c], c) for row in value) for c in columns}
            for role, columns in roles.items()
        }
    if isinstance(value, Factors):
        return {
            "method": [value.fit.method, value.fit.chain.name],
            "grades": list(value.graded.grade_names),
            "names": list(value.names),
            "loadings": numbers(value.loadings),
            "scores": numbers(value.scores.T),
            "has stability": value.stability is not None,
        }
    if isinstance(value, FactorScores):
        recipe = value.recipe
        return [recipe.method, recipe.tnorm, recipe.n_factors, recipe.coverage]
    return value and [column.name for column in value]


def numbers(table):
    return ["|".join(f"{number:.6g}" for number in line) for line in table]


def _text(value, column):
    return f"{float(value):.6g}" if column.is_continuous else str(value)


def cautioned(workflow):
    """The widgets that show a warning or an error."""
    return sorted({complaint.partition(":")[0] for complaint in workflow.complaints()})


def outputs(workflow):
    """Every output of every widget, and the tables that Export Factors would write."""
    found = {
        f"{node.title}: {output.name}": plain(workflow.output(node.title, output.name))
        for node in workflow.scheme.nodes
        for output in node.output_channels()
    }
    export = workflow.widgets["Export Factors"]
    files = export.kind.files(export.path)
    found["Export Factors"] = [export.content.notation, *("/".join(f.parts[-2:]) for f in files)]
    return found
