"""Write the example workflows: python -m tests.tools.write_examples"""

from tests.datasets import EXAMPLES
from tests.tools.workflows import Sketch


def decathlon():
    s = Sketch(
        "Graded Factors: the decathlon",
        "The example of Belohlavek and Vychodil: seven factors explain the points of the five "
        "best decathletes of the 2004 Olympics.",
    )
    top = s.file("decathlon_top5.csv", 80, 150, "Top five")
    finishers = s.file("decathlon_finishers.csv", 80, 280, "All finishers")
    scale, factors = s.add("Grade Scale", 290, 210), s.add("Graded Factors", 480, 210)
    s.link(top, "Data", scale)
    s.link(finishers, "Data", scale, "Reference Data")
    s.link(scale, "Graded Data", factors)
    s.link(factors, "Loadings", s.add("Data Table", 680, 210, "Loadings"))
    s.note("The points of five athletes in ten events.", 10, 50, 150, 60)
    s.note("Points become five grades, from the worst to the best of all 28 finishers.", 205, 300)
    s.note("Finds the factors. Drag the line in its plot to keep fewer.", 400, 90)
    return s


WORKFLOWS = {"10-decathlon.ows": decathlon}

if __name__ == "__main__":
    import tests.conftest  # noqa: F401  (no window, and none of the user's settings)

    for name, sketch in WORKFLOWS.items():
        sketch().write(EXAMPLES / name)
