#!/usr/bin/env bash
# Test installed copies in clean environments outside the checkout: compatibility.sh PYTHON [NAME...]
set -euo pipefail
python=$1
shift
root=$PWD
wheel=$(ls -t "$root"/dist/*linux*.whl | head -1)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/work"
cp -r tests pyproject.toml "$scratch/work"
[ ! -d ../shared ] || ln -s "$root/../shared" "$scratch/shared"
cd "$scratch/work"

check() {
    "$python" -m venv --clear "$scratch/env"
    local pip=("$scratch/env/bin/python" -m pip --disable-pip-version-check)
    "${pip[@]}" install -q --no-compile -c "$root/.ci/constraints.txt" pytest pytest-xdist hypothesis "$@"
    "${pip[@]}" freeze | grep -iE '^(orange|pyqt|numpy|pandas|scikit-learn|scipy|chardet)' | xargs
    OPENBLAS_NUM_THREADS=1 "$scratch/env/bin/python" -m pytest -p no:cacheprovider -n auto --dist loadfile
}

wheel() { check "$wheel[pyqt6]"; }
# Takes the last commit, not the working tree.
git_pyqt5() { check "git+file://$root" PyQt5 PyQtWebEngine; }
# The oldest of what Orange 3.40's installers ship.
installers() {
    check "$wheel" 'numpy==2.1.*' 'pandas==2.2.*' 'scikit-learn==1.5.*' 'pyqtgraph==0.13.*' \
        'chardet==5.*' 'orange-canvas-core==0.2.6' 'orange-widget-base==4.25.*' \
        PyQt6{,-Qt6,-WebEngine,-WebEngine-Qt6}'==6.5.*'
}
# Every dependency at the least version that pyproject.toml declares.
lowest() {
    local pins
    pins=$("$python" -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"])')
    # With the Qt and the scikit-learn of their time.
    check "$wheel" ${pins//>=/==} 'scikit-learn==1.5.*' PyQt5 PyQtWebEngine
}

for name in ${@:-wheel git_pyqt5 installers lowest}; do
    echo "== $name"
    "$name"
done
