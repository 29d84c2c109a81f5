"""What the functions return."""

from ._clustering import Clustering, Level
from ._cut import FeedbackArcSet
from ._null_models import MixingTrace, NullModelResult
from ._ranking import Ranking
from ._scores import Scores, TheoremReport
from ._untangling import Untangling

__all__ = [
    "Clustering",
    "FeedbackArcSet",
    "Level",
    "MixingTrace",
    "NullModelResult",
    "Ranking",
    "Scores",
    "TheoremReport",
    "Untangling",
]
