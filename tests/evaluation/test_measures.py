import numpy as np
import pytest

import hts_py
from hts_py.evaluation.measures import Comparison, summarise


def test_a_voice_is_no_distance_from_its_own_speech(corpus):
    scores = hts_py.evaluate(hts_py.load_voice(), corpus)
    assert scores.duration_rmse_ms < 2
    assert scores.mcd_db < 2
    assert scores.variance_ratio == pytest.approx(1, abs=0.03)


def test_measures_worked_by_hand():
    natural = np.array([[1.0, 2], [-1, -2], [1, 2], [-1, -2]])
    log_f0 = np.log([[100, 100, np.nan, np.nan], [200, 100, 100, np.nan]])
    durations = np.array([[0.1, 0.1], [0.13, 0.06]])
    scores = summarise([Comparison(np.stack((natural, natural / 2)), log_f0, durations)])
    assert scores.mcd_db == pytest.approx(10 / np.log(10) * np.sqrt(2 * 1.25))
    assert scores.variance_ratio == pytest.approx(0.25)
    assert scores.f0_mean_error_cents == pytest.approx(600)
    assert scores.voicing_error_pct == 25
    assert scores.duration_rmse_ms == pytest.approx(np.sqrt((30**2 + 40**2) / 2))
