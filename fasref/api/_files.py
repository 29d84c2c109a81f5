"""Read graphs, presences and results from files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from fasref.core._bipartite import Bipartite
from fasref.core._comparisons import Comparisons
from fasref.core._graph import Graph
from fasref.core._options import Progress
from fasref.core._warn import warn
from fasref.io._content import Reader
from fasref.io._read import read, read_sides
from fasref.io._read_results import read_comparisons
from fasref.io._source import Source, name_of
from fasref.tables._options import Options

from ._topic import Topic


class Files(Topic):
    def read_graph(
        self,
        path: Source,
        *,
        format: str | None = None,
        encoding: str | None = None,
        directed: bool | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
        columns: Sequence[str | int] | None = None,
        weight: str | int | None = "auto",
        decimal: str | None = None,
        names: str = "auto",
        sheet: str | int | None = None,
        progress: Progress = None,
    ) -> Graph:
        """Read a graph from a file. docs/files.md has the formats and the rules.

        Parameters
        ----------
        path : path, open file or "-"
            The file, perhaps compressed. "-" is standard input.
        format : str or None
            One of the formats in docs/files.md. By default the content decides.
        encoding : str or None
            The text's encoding, where it is in doubt.
        directed : bool or None
            Overrides what the file says.
        header : bool or None
            Whether a table's first row names the columns.
        delimiter : str or None
            What separates a table's cells.
        columns : pair of str or int, or None
            The columns of the two ends, by name or by position from 1.
        weight : str, int or None
            The column or attribute that becomes the attribute "weight". "auto" takes one with a
            known name, and None takes none.
        decimal : {".", ","} or None
            The decimal mark.
        names : {"auto", "id", "label"}
            What names a node, in formats that have both.
        sheet : str, int or None
            A workbook's sheet, or one of a file's several graphs, by name or by position from 1.
        progress : bool, callable or None
            True for a bar if the file is long, or a function that gets `(done, total)`.

        Returns
        -------
        Graph
            With the arcs in the file's order.

        Raises
        ------
        FormatError
            The file is malformed or ambiguous. The message names the place, and the option that
            settles it.
        OSError
            The file cannot be read.

        Examples
        --------
        >>> from io import StringIO
        >>> read_graph(StringIO("Loser;Winner;Weight\\nann;bob;2,5")).arcs
        (('bob', 'ann'),)
        """
        options = Options(
            format, encoding, directed, header, delimiter, columns, weight, decimal, names, sheet
        )
        reading = read(path, options, self._reader(progress))
        _warn_of(path, reading.warnings)
        attributes = dict(reading.parts.arc_columns)
        if reading.weight is None:
            attributes.pop("weight", None)
        else:
            attributes["weight"] = attributes.pop(reading.weight)
        return Graph(replace(reading.parts, arc_columns=attributes))

    def read_bipartite(
        self,
        path: Source,
        *,
        binarize: bool = False,
        format: str | None = None,
        encoding: str | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
        columns: Sequence[str | int] | None = None,
        decimal: str | None = None,
        names: str = "auto",
        weight: str | int | None = "auto",
        sheet: str | int | None = None,
        skip: Sequence[str] = (),
        keep: Sequence[str] = (),
        progress: Progress = None,
    ) -> Bipartite:
        """Read a 0/1 matrix, a list of (row, column) edges or a two-sided graph from a file.

        Parameters
        ----------
        path : path, open file or "-"
            The file, perhaps compressed. "-" is standard input.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error.
        format : str or None
            One of the formats in docs/files.md. By default the content decides.
        encoding : str or None
            The text's encoding, where it is in doubt.
        header : bool or None
            Whether a table's first row names the columns.
        delimiter : str or None
            What separates a table's cells.
        columns : pair of str or int, or None
            The columns of the two ends, by name or by position from 1.
        decimal : {".", ","} or None
            The decimal mark.
        names : {"auto", "id", "label"}
            What names a node, in formats that have both.
        weight : str, int or None
            In a list of edges, the column that counts each one, where 0 means absent.
        sheet : str, int or None
            A workbook's sheet, or one of a file's several graphs, by name or by position from 1.
        skip : sequence of str
            Rows and columns of a matrix that are not its entries.
        keep : sequence of str
            Rows and columns that are entries, though they look like totals or descriptions.
        progress : bool, callable or None
            True for a bar if the file is long, or a function that gets `(done, total)`.

        Returns
        -------
        Bipartite
            With the file's labels.

        Raises
        ------
        FormatError
            The file is malformed or ambiguous. The message names the place, and the option that
            settles it.
        OSError
            The file cannot be read.

        Examples
        --------
        >>> from io import StringIO
        >>> read_bipartite(StringIO(",rose,ivy\\nbee,1,0\\nfly,1,1")).edges
        [('bee', 'rose'), ('fly', 'rose'), ('fly', 'ivy')]
        """
        options = Options(
            format, encoding, None, header, delimiter, columns, weight, decimal, names, sheet
        )
        options = replace(options, binarize=binarize, skip=skip, keep=keep)
        matrix, reading = read_sides(path, options, self._reader(progress))
        _warn_of(path, reading.warnings)
        return matrix

    def read_results(
        self,
        path: Source,
        *,
        format: str | None = None,
        columns: Sequence[str | int] | None = None,
        scores: Sequence[str | int] | None = None,
        winner: str | int | None = None,
        first_won: str | None = None,
        lower_wins: bool = False,
        unlisted: str = "ignore",
        weight: str | int | None = "auto",
        encoding: str | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
        sheet: str | int | None = None,
        progress: Progress = None,
    ) -> Comparisons:
        """Read a file of results or ballots. docs/ranking.md has the shapes and the rules.

        Parameters
        ----------
        path : path, open file or "-"
            The file, perhaps compressed. "-" is standard input.
        format : str or None
            One of the shapes in docs/ranking.md. By default the content decides.
        columns : sequence of str or int, or None
            The columns of the two sides, or those of a ballot, by name or by position from 1.
        scores : pair of str or int, or None
            The columns of their scores, in the same order.
        winner : str, int or None
            The column that says who won, or "first" or "second" if that side always did.
        first_won : str or None
            The value in that column which means that the first side won.
        lower_wins : bool
            The lower score wins, as in golf.
        unlisted : {"ignore", "last"}
            Whether a ballot says nothing about the items that it leaves out, or ranks them last
            as a tie, as in an election.
        weight : str, int or None
            The column that counts each row. "auto" takes one with a known name, and None takes
            none.
        encoding : str or None
            The text's encoding, where it is in doubt.
        header : bool or None
            Whether a table's first row names the columns.
        delimiter : str or None
            What separates a table's cells.
        sheet : str, int or None
            A workbook's sheet, by name or by position from 1.
        progress : bool, callable or None
            True for a bar if the file is long, or a function that gets `(done, total)`.

        Returns
        -------
        Comparisons
            For `rank`.

        Raises
        ------
        FormatError
            The file is malformed, or who won is in doubt. The message names the place, and the
            option that settles it.
        OSError
            The file cannot be read.

        Examples
        --------
        >>> from io import StringIO
        >>> read_results(StringIO("home,away,score\\nann,bob,0-2\\nbob,ann,1-1"))
        <Comparisons: 2 items, 1 decided, 1 draws, 0 unplayed>
        """
        options = Options(format, encoding, None, header, delimiter, columns, weight, sheet=sheet)
        options = replace(
            options, scores=scores, winner=winner, first_won=first_won, lower_wins=bool(lower_wins)
        )
        reading = read_comparisons(path, options, self._reader(progress), unlisted)
        _warn_of(path, reading.warnings)
        return reading.comparisons

    def _reader(self, progress: Progress) -> Reader:
        return Reader(lambda: self._kernels, progress)


def _warn_of(path: Source, messages: list[str]) -> None:
    for message in messages:
        warn(f"{name_of(path)}: {message}")
