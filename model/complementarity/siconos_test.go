package complementarity_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
	"github.com/extragrad/extragrad/model/complementarity"
)

// numbers is what is left of a Siconos file.
type numbers []float64

func (s *numbers) take(n int) []float64 {
	taken := (*s)[:n]
	*s = (*s)[n:]
	return taken
}

func (s *numbers) count() int { return int(s.take(1)[0]) }

// matrix reads dense or block storage. Both are by column.
func (s *numbers) matrix() *mat.Dense {
	blocked, n := s.count() == 1, s.count()
	s.take(1)
	m := mat.NewDense(n, n, nil)
	if !blocked {
		s.take(2)
		m.Copy(mat.NewDense(n, n, s.take(n*n)).T())
		return m
	}
	s.take(1)
	rows, cols := s.count(), s.count()
	rowEnds, colEnds := append([]float64{0}, s.take(rows)...), append([]float64{0}, s.take(cols)...)
	startCount, blockCount := s.count(), s.count()
	starts, columns := s.take(startCount), s.take(blockCount)
	for i := range startCount - 1 {
		for _, j := range columns[int(starts[i]):int(starts[i+1])] {
			block := m.Slice(int(rowEnds[i]), int(rowEnds[i+1]), int(colEnds[int(j)]), int(colEnds[int(j)+1])).(*mat.Dense)
			r, c := block.Dims()
			block.Copy(mat.NewDense(c, r, s.take(1 + r*c)[1:]).T())
		}
	}
	return m
}

func readSiconos(t *testing.T, answer dataset.Answer) complementarity.Linear {
	text, err := os.ReadFile(answer.Path)
	if err != nil {
		t.Fatal(err)
	}
	var s numbers
	for field := range strings.FieldsSeq(string(text)) {
		if value, err := strconv.ParseFloat(field, 64); err == nil {
			s = append(s, value)
		}
	}
	free := 0
	if s.take(1); answer.Kind == "mlcp" {
		s.take(1)
		free = s.count()
		s.take(6) // The number of the others, and the layout of the two blocks.
	}
	m := s.matrix()
	n, _ := m.Dims()
	lower := make([]float64, n)
	for i := range free {
		lower[i] = math.Inf(-1)
	}
	return complementarity.Linear{Matrix: m, Offset: s.take(n), Lower: lower}
}

func TestSiconosProblems(t *testing.T) {
	for _, answer := range dataset.Answers(t, "lcp") {
		t.Run(answer.Name, func(t *testing.T) {
			p := readSiconos(t, answer)
			s, err := p.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-9})
			if err != nil {
				t.Fatal(err)
			}
			t.Log(s.Status, s.Iterations, s.Message)
			if answer.Status == "not-monotone" && s.Status != extragrad.Solved {
				if !strings.Contains(s.Message, "not monotone") {
					t.Errorf("%v: %s", s.Status, s.Message)
				}
				return
			}
			verify(t, p, s, 1e-7)
			if strings.Contains(answer.Note, "unique solution") && !floats.EqualApprox(s.X, answer.Values, 1e-9) {
				t.Errorf("x = %v, want %v", s.X, answer.Values)
			}
		})
	}
}
