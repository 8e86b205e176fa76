"""What `Results` makes of a study's scores."""

import pickle
import shutil

import abcdgen
import numpy as np
import pandas
import pytest
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")

# The share of the vertices that each clustering misplaces.
BLURS = {"base": 0.2, "near": 0.21, "far": 0.6}


def scored(folder, repeats):
    """A study of files, in which `near` is missing from the first run."""
    random = np.random.default_rng(1)
    index = abcdgen.sweep(folder, n=300, xi=[0.1, 0.3], repeats=repeats, seed=1)
    for run in index:
        truth = abcdgen.read(folder / run["folder"]).membership
        for name, blur in BLURS.items():
            found = np.where(random.random(len(truth)) < blur, random.permutation(truth), truth)
            np.savetxt(folder / run["folder"] / name, found, "%d")
    (folder / index[0]["folder"] / "near").unlink()
    return abcdgen.score(folder, list(BLURS))


@pytest.mark.parametrize(("repeats", "measure"), [(3, "ami"), (20, "ari")])
def test_a_comparison_is_scipys(tmp_path, repeats, measure):
    results = scored(tmp_path, repeats)
    values = pandas.DataFrame(results.rows).pivot(index=["xi", "repeat"], columns="detector", values=measure)
    lines = [line for line in results.summary(measure, against="base") if line["against"]]
    assert len(lines) == 4
    for line in lines:
        ours, theirs = values.loc[line["xi"], [line["detector"], "base"]].dropna().to_numpy().T
        test = stats.ttest_rel(ours, theirs)
        expected = [(ours - theirs).mean(), *test.confidence_interval(), test.pvalue, (ours > theirs).sum(), len(ours)]
        endings = ["difference", "difference_low", "difference_high", "p", "wins", "pairs"]
        assert [line[f"{measure}_{ending}"] for ending in endings] == pytest.approx(expected, rel=1e-8, abs=0)

    ascending, adjusted = np.array(sorted((line[f"{measure}_p"], line[f"{measure}_p_holm"]) for line in lines)).T
    assert adjusted == pytest.approx(np.maximum.accumulate(ascending * [4, 3, 2, 1]).clip(max=1), rel=1e-12, abs=0)


def test_pickled_results_need_no_folder(tmp_path):
    def everything(results):
        results.table(tmp_path / "scores.tex", against="base")
        figure = results.plot("clusters", x="mixing", band="bars", bare=True)
        return (
            results.rows,
            results.summary(against="base"),
            repr(results),
            figure,
            (tmp_path / "scores.tex").read_bytes(),
        )

    results = scored(tmp_path / "grid", 3)
    pickled = pickle.dumps(results)
    expected = everything(results)
    shutil.rmtree(tmp_path / "grid")
    assert everything(pickle.loads(pickle.dumps(pickle.loads(pickled)))) == expected
    with pytest.raises(ValueError, match="`against` is"):
        results.summary(against="nobody")
