"""Results and ballots as people keep them. In each, Ann is best and Cy is worst."""

import io
import json
import random

import pandas as pd
import polars as pl
import pytest

import fasref_fast
from fasref import FormatError, read_results
from fasref_fast import rank
from fasref_fast.cli import main

# The text, and its decided comparisons, draws and unplayed rows.
SHAPES = {
    "turned": ("Loser;Winner\nCy;Bo\nBo;Ann\n", 2, 0, 0),
    "counted": ("winner,loser,count\nBo,Ann,1\nAnn,Bo,3\nBo,Cy,2\n", 6, 0, 0),
    "tennis": (
        "winner_id,winner_name,winner_age,loser_id,loser_name,loser_age,score\n"
        "7,Bo,22.5,9,Cy,30.1,6-4 3-6 6-1\n8,Ann,19,7,Bo,22.5,6-0 6-0\n",
        *(2, 0, 0),
    ),
    "ties among winners": (
        "Winner/tie,Loser/tie,PtsW,PtsL\nAnn,Bo,21,7\nCy,Bo,10,10\nBo,Cy,3,0\n",
        *(2, 1, 0),
    ),
    "one score": ("Home,Score,Away\nCy,0:2,Bo\nBo,1–3 (0-1),Ann\nAnn,2-2,Cy\nCy,,Ann\n", 2, 1, 1),
    "numbered": ("team1,score1,team2,score2\nCy,9,Bo,10\nAnn,2.5,Bo,1.5\n", 2, 0, 0),
    "same heading": ("Visitor/Neutral,PTS,Home/Neutral,PTS\nCy,90,Bo,101\nAnn,99,Bo,98\n", 2, 0, 0),
    "by name": ("player_a,player_b,winner\nCy,Bo,Bo\nAnn,Bo,ann\nAnn,Cy,draw\nBo,Cy,\n", 2, 1, 1),
    "pools": ("home,away,result\nCy,Bo,2\nAnn,Bo,1\nAnn,Cy,X\n", 2, 1, 0),
    "letters": ("away,home,result\nBo,Cy,A\nBo,Ann,H\nBo,Cy,postponed\n", 2, 0, 1),
    "points": ("white,black,result\nCy,Bo,0\nAnn,Bo,1\nAnn,Cy,0.5\n", 2, 1, 0),
    "own log": ("team,opponent,result\nCy,Bo,L\nAnn,Bo,W\nAnn,Cy,D\n", 2, 1, 0),
    "boolean": ("home,away,home_win\nCy,Bo,FALSE\nAnn,Bo,TRUE\n", 2, 0, 0),
    "one-hot": (
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie\n"
        "Cy,Bo,0,1,0\nAnn,Bo,1,0,0\nAnn,Cy,0,0,1\n",
        *(2, 1, 0),
    ),
    "tallies": ("a,b,wins_a,wins_b\nCy,Bo,1,4\nAnn,Bo,7,3\n", 15, 0, 0),
    "shoot-out": (
        "home,away,home_goals,away_goals,winner\nCy,Bo,1,1,Bo\nAnn,Bo,2,0,Ann\n",
        *(2, 0, 0),
    ),
    "fixture": ("home,away,home_score,away_score\nCy,Bo,0,1\nAnn,Bo,1,0\nTBD,TBD,,\n", 2, 0, 1),
    "matrix": (",Cy,Ann,Bo\nCy,x,0,1\nAnn,2,x,3\nBo,2,1,x\n", 9, 0, 0),
    "away first": ("away,score,home\nCy,0-2,Bo\nAnn,3-1,Bo\n", 2, 0, 0),
    "black first": ("Black,White,Result\nBo,Cy,0-1\nBo,Ann,+/-\n", 2, 0, 0),
    "arcs with a winner": ("source,target,winner\nCy,Bo,Bo\nBo,Ann,Ann\n", 2, 0, 0),
    "loser named": ("player1,player2,loser\nCy,Bo,Cy\nAnn,Bo,Bo\n", 2, 0, 0),
    "records beside": (
        "home,away,home_wins,away_wins,result\nCy,Bo,9,0,A\nAnn,Bo,0,9,H\n",
        2,
        0,
        0,
    ),
    "quarters": (
        "home,away,home_q1_points,away_q1_points,home_total,away_total\nCy,Bo,9,0,1,2\nAnn,Bo,0,9,2,1\n",
        *(2, 0, 0),
    ),
    "status": (
        "home,away,hg,ag,status\nCy,Bo,0,1,FT\nAnn,Bo,1,0,FT\nCy,Ann,0,0,postponed\n",
        2,
        0,
        1,
    ),
    "sets": ("Player,Opponent,W/L,Score\nCy,Bo,L,6-3 6-2\nAnn,Bo,W,6-3 6-2\n", 2, 0, 0),
    "chess table": ("No,Name,1,2,3,Pts\n1,Cy,*,0,0,0\n2,Ann,1,*,1½,2.5\n3,Bo,1,½,*,1.5\n", 3, 1, 0),
    "grid": ("Home,Cy,Ann,Bo\nCy,—,0–1,1–2\nAnn,,—,2–0\nBo,1–1,0–3,—\n", 4, 1, 0),
    "losers' rows": ("loser,Ann,Bo\nBo,2,0\nCy,1,1\n", 4, 0, 0),
    "voters": (
        "Number of voters,1st choice,2nd choice,Last choice\n9,Ann,Bo,Cy\n1,Cy,Bo,Ann\n",
        30,
        0,
        0,
    ),
    "judges' ranks": ("Entry,Judge 1,Judge 2,Judge 3\nCy,3,3,3\nBo,2,1,2\nAnn,1,2,1\n", 9, 0, 0),
    "form": (
        "Timestamp,Rank [Cy],Rank [Ann],Rank [Bo]\nnoon,3rd choice,1st choice,2nd choice\n",
        3,
        0,
        0,
    ),
    "one cell": ('ID,Rank them\n1,"Ann;Bo;Cy;"\n2,"Ann;Bo;Cy;"\n', 6, 0, 0),
    "games": (
        '[White "Cy"]\n[Black "Bo"]\n[Result "0-1"]\n\n1. f3 e5 0-1\n\n'
        '[White "Ann"]\n[Black "Bo"]\n[Result "1-0"]\n\n[White "Cy"]\n[Black "Bo"]\n[Result "*"]\n',
        *(2, 0, 1),
    ),
    "records": (
        '{"model_a": "Cy", "model_b": "Bo", "winner": "model_b"}\n'
        '{"model_a": "Ann", "model_b": "Bo", "winner": "model_a"}\n',
        *(2, 0, 0),
    ),
    "arrows": ("Bo -> Cy\nAnn -> Bo\n", 2, 0, 0),
    "typed ballots": ("2: Ann > Bo > Cy\nAnn = Bo > Cy\n", 8, 1, 0),
    "choices": ("Rank 2,Rank 1,Rank 3,count\nBo,Ann,Cy,3\nAnn,Bo,,1\n", 10, 0, 0),
    "judges": ("place,judge A,judge B,judge C\n1,Ann,Bo,Ann\n2,Bo,Ann,Bo\n3,Cy,Cy,Cy\n", 9, 0, 0),
    "places": ("race,driver,position\nx,Cy,2\nx,Bo,1\ny,Ann,1\ny,Bo,2\ny,Cy,DNF\n", 2, 0, 0),
    "ranks": ("voter,Cy,Ann,Bo\nu,3,1,2\nv,3,2,1\nw,,1,2\n", 7, 0, 0),
    "PrefLib with ties": (
        "# DATA TYPE: toi\n# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: Cy\n"
        "# ALTERNATIVE NAME 2: Bo\n# ALTERNATIVE NAME 3: Ann\n2: {3,2},1\n1: 3,2\n",
        *(5, 2, 0),
    ),
    "old PrefLib": ("3\n1,Cy\n2,Bo \n3,Ann\n3,3,2\n2,3,2,1\n1,{1,2}\n", 6, 1, 0),
}
# The text, what the refusal advises, and options that follow that advice.
DOUBTS = {
    "no result": ("home,away\nBo,Cy\nAnn,Bo\n", "--winner first", "--winner first"),
    "0 or 1": ("p1,p2,winner\nCy,Bo,1\nAnn,Bo,0\n", "--first-won", "--first-won 0"),
    "no header": ("Cy,Bo,0,1\nAnn,Bo,2,1\n", "--scores", "--columns 1,2 --scores 3,4"),
    "two scores": (
        "home,away,home_sets,away_sets,home_points,away_points\nCy,Bo,1,3,99,98\nAnn,Bo,3,0,75,9\n",
        *("--scores", "--scores home_sets,away_sets"),
    ),
    "golf": (
        "p1,p2,score1,score2,winner\nCy,Bo,74,70,Bo\nAnn,Bo,68,70,Ann\n",
        *("--winner", "--winner winner"),
    ),
    "strokes": (
        "p1,p2,strokes1,strokes2\nCy,Bo,74,70\nAnn,Bo,68,70\n",
        *("--scores", "--scores strokes1,strokes2 --lower-wins"),
    ),
    "ratings": ("user,Cy,Ann,Bo\nu,1,5,4\nv,2,5,5\n", "--format", "--format ratings"),
}


@pytest.mark.parametrize("name", SHAPES)
def test_shape(name):
    text, *counts = SHAPES[name]
    data = read_results(io.StringIO(text))
    assert [data.decided, data.draws, data.unplayed] == counts
    assert rank(data).order == ["Ann", "Bo", "Cy"]


@pytest.mark.parametrize("name", ["one score", "by name", "boolean", "fixture", "choices", "ranks"])
@pytest.mark.parametrize("library", [pd, pl])
def test_a_frame_is_read_as_its_file_is(name, library):
    text = SHAPES[name][0]
    assert (
        rank(library.read_csv(io.StringIO(text))).wins == rank(read_results(io.StringIO(text))).wins
    )


@pytest.mark.parametrize("axes", [("winner", "loser"), ("loser", "winner")])
def test_a_cross_table_of_pandas_goes_by_its_axes_names(axes):
    games = pd.DataFrame([("Ann", "Bo"), ("Bo", "Cy")] * 2, columns=["winner", "loser"])
    for table in (
        games,
        pd.concat([games, pd.DataFrame({"winner": ["Cy"], "loser": ["Ann"]})], ignore_index=True),
    ):
        assert rank(pd.crosstab(*(table[axis] for axis in axes))).order == ["Ann", "Bo", "Cy"]


def test_a_team_may_be_called_na():
    data = read_results(io.StringIO("team1,team2,winner\nNA,EU,NA\nEU,KR,NA\n"))
    assert (rank(data).order, data.unplayed) == (["NA", "EU"], 1)


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_is_refused_and_the_advice_settles_it(name, tmp_path, capsys):
    text, advice, options = DOUBTS[name]
    (path := tmp_path / "results.csv").write_text(text)
    assert main(["rank", str(path)]) == 2 and advice in capsys.readouterr().err
    assert main(["rank", str(path), "--json", *options.split()]) == 0
    assert json.loads(capsys.readouterr().out)["order"] == ["Ann", "Bo", "Cy"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("winner,loser\na,b\nb,b\n", "line 3: a side plays against itself"),
        ("winner,loser\na,b\n\nb,\n", "line 4: a side has no name"),
        ("a,b,winner\nx,y,x\nx,y,z\n", "line 3: 'z' in 'winner' does not say"),
        ("home,away,hg,ag\nx,y,1,0\nx,y,2,\n", "line 3: only one side"),
        ("winner,loser,count\nx,y,2\nx,y,-1\n", "line 3: '-1'"),
        ("# NUMBER VOTERS: 5\n# ALTERNATIVE NAME 1: a\n3: 1\n", "cut short"),
        ("1: 1,2,1\n", "line 1: this ballot names an item twice"),
        ("winner,loser\n", "no results"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(FormatError, match=message):
        read_results(io.StringIO(text))


@pytest.mark.parametrize(
    "names", [["a", "b", " c", "é"], ['"a, b"', '"c ""d"""', '"e\nf"', "g" * 300]]
)
def test_a_long_table_is_read_as_a_short_one(names, monkeypatch):
    rng = random.Random(1)
    rows = [",".join([*rng.sample(names, 2), *rng.choices("012", k=2)]) for _ in range(3000)]
    text = "\r\n".join(["home,away,home_score,away_score", *rows])
    quick = fasref_fast.read_results(io.StringIO(text, newline=""))
    careful = read_results(io.StringIO(text + "\n# end", newline=""))
    assert quick.draws == careful.draws > 0
    assert rank(quick).wins == rank(careful).wins
    with pytest.raises(FormatError, match=f"line {text.count(chr(10)) + 2}: 'x'"):
        read_results(io.StringIO(text + "\r\nu,v,x,1", newline=""))


@pytest.mark.filterwarnings("ignore")
def test_damaged_files_give_results_or_a_format_error(request):
    rng, read = random.Random(0), 0
    for _ in range(5 * request.config.getoption("--fuzz")):
        text = list(rng.choice([*SHAPES.values(), *DOUBTS.values()])[0])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text[at : at + rng.choice([0, 1, 4])] = rng.choice(
                ["", ",", "\n", '"', "1", "-", "{", ":"]
            )
        try:
            read += len(rank(read_results(io.StringIO("".join(text)))).order) > 0
        except FormatError:
            continue
    assert read > 100
