import doctest
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "doc" / "python.md"


@pytest.mark.skipif(not PAGE.exists(), reason="needs doc/, which is not installed")
def test_the_examples_of_the_python_reference_run_as_printed():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert result.attempted > 10 and result.failed == 0
