package frontend

import (
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/model/game"
)

func readPayoffTable(in *Input) (problem, error) {
	table, err := in.readTable()
	if err != nil {
		return problem{}, err
	}
	in.notes = append(in.notes, table.Notes...)
	return matrixGame(game.Matrix{Payoffs: table.Matrix, RowNames: table.RowLabels, ColumnNames: table.ColumnLabels}), nil
}

func readStrategicGame(in *Input) (problem, error) {
	return parseGambit(in, gambit.ReadNFG, matrixGame, gambit.ReadNormalForm, normalFormProblem)
}

func matrixGame(g game.Matrix) problem {
	rows, columns := g.Payoffs.Dims()
	return problem{
		solver:    solverOf(g, func(s game.MatrixSolution) answer { return presentStrategies(g, s) }),
		kind:      "game",
		variables: rows + columns,
		summary:   fmt.Sprintf("zero-sum game, %d x %d, rows maximise", rows, columns),
		measure:   "relative gap",
	}
}

func presentStrategies(g game.Matrix, s game.MatrixSolution) answer {
	details := solutionfile.Object{field("lower", s.Lower), field("upper", s.Upper), field("row", s.Row), field("column", s.Column)}
	if g.RowNames != nil {
		details = append(details, field("row_names", g.RowNames))
	}
	if g.ColumnNames != nil {
		details = append(details, field("column_names", g.ColumnNames))
	}
	return answer{
		Result: s.Result,
		value:  s.Value,
		lines: []line{
			{"value", gameValue("the row player", s.Lower, s.Value, s.Upper)},
			{"row", list(g.RowNames, s.Row)},
			{"column", list(g.ColumnNames, s.Column)},
		},
		details: details,
		table: []solutionfile.Column{
			twoParts("player", "row", len(s.Row), "column", len(s.Column)),
			labelColumn("strategy", slices.Concat(numbered(g.RowNames, len(s.Row)), numbered(g.ColumnNames, len(s.Column)))),
			numberColumn("probability", s.X),
		},
	}
}

func gameValue(player string, lower, value, upper float64) string {
	return fmt.Sprintf("%s to %s, proven between %s and %s", long(value), player, long(lower), long(upper))
}
