"""Run the benchmarks, or those named: python -m tests.benchmarks [name ...]"""

import importlib
import pkgutil
import sys

import tests.benchmarks
import tests.conftest  # no window, and none of the user's settings
from tests.benchmarks.timing import machine

found = [module.name for module in pkgutil.iter_modules(tests.benchmarks.__path__)]
names = [name.removeprefix("bench_") for name in found if name.startswith("bench_")]
if unknown := set(sys.argv[1:]) - set(names):
    sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(names)}.")
print(machine())
for name in sys.argv[1:] or names:
    module = importlib.import_module(f"tests.benchmarks.bench_{name}")
    print(f"\n## {name}: {module.__doc__.splitlines()[0]}\n")
    module.main()
