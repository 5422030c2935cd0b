package matrixfile_test

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
)

const banner = "%%MatrixMarket matrix "

func TestMatrixMarket(t *testing.T) {
	for content, want := range map[string]rows{
		"array real general\n2 2\n1\n2\n3\n4":                             {{1, 3}, {2, 4}},
		"ARRAY Integer Symmetric\r\n% note\r\n\r\n2 2\r\n1\r\n2\r\n3\r\n": {{1, 2}, {2, 3}},
		"array real skew-symmetric\n2 2\n5":                               {{0, -5}, {5, 0}},
		"coordinate real general\n2 2 3\n1 2 1\n1 2 2\n2 2 0":             {{0, 3}, {0, 0}},
		"coordinate real general\n2 2 0":                                  {{0, 0}, {0, 0}},
		"coordinate real general\n3 1 1\n2 1 −1/2":                        {{0}, {-0.5}, {0}},
		"coordinate pattern symmetric\n2 2 2\n1 1\n2 1":                   {{1, 1}, {1, 0}},
		"coordinate integer skew-symmetric\n2 2 1\n\t1  2 7 ":             {{0, 7}, {-7, 0}},
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString("\ufeff"+banner+content, "mtx", options{})
			wantMatrix(t, table, err, want)
		})
	}
}

func TestRefusedMatrixMarket(t *testing.T) {
	for content, want := range map[string]string{
		"coordinate real": "line 1: want a banner",
		"coordinate complex general\n1 1 1\n1 1 1 1":           "complex",
		"array pattern general\n1 1":                           "cannot be a pattern",
		"coordinate real general\n":                            "truncated",
		"coordinate real general\n2 2\n":                       "line 2: want the numbers of rows, columns and entries",
		"coordinate real general\n2 -2 0\n":                    "negative",
		"coordinate real general\n2 2 2\n1 1 1\n":              "holds 1 of the 2 entries",
		"coordinate real general\n2 2 1\n1 1 1\n2 2 1":         "line 4: more data",
		"coordinate real general\n2 2 1\n0 1 1":                "line 3: row 0, column 1 is outside",
		"coordinate real general\n2 2 1\n1 3 1":                "outside the 2 x 2 matrix",
		"coordinate real general\n2 2 1\n1 1 nan":              `line 3: "nan"`,
		"coordinate real general\n2 2 1\n1 1 0,5":              `"0,5" is not a number`,
		"coordinate real general\n2 2 1\n1.5 1 1":              "not a whole number",
		"coordinate real general\n2 2 2\n1 1 1e308\n1 1 1e308": "row 1, column 1",
		"coordinate real symmetric\n2 3 0":                     "must be square",
		"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1":       "both sides of the diagonal",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1":         "must be zero",
		"array real general\n2 2\n1 2\n3 4":                    "line 3: want one value",
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(banner+content, "mtx", options{})
			wantError(t, table, err, want)
		})
	}
}

var readBySciPy = regexp.MustCompile(`(\d+)x(\d+), .* sum (\S+), first-row sum (\S+), Frobenius norm (\S+)`)

func TestPublicMatrixMarketFiles(t *testing.T) {
	for _, answer := range dataset.Answers(t, "mtx") {
		t.Run(answer.Name, func(t *testing.T) {
			table, err := matrixfile.Open(answer.Path, options{})
			if reason, ok := strings.CutPrefix(answer.Status, "refuse:"); ok {
				wantError(t, table, err, "the matrix is "+reason)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			m := mat.DenseCopyOf(table.Matrix)
			height, width := m.Dims()
			figures := readBySciPy.FindStringSubmatch(answer.Note)[1:]
			for k, got := range []float64{float64(height), float64(width), mat.Sum(m), mat.Sum(m.RowView(0)), mat.Norm(m, 2)} {
				if want, err := strconv.ParseFloat(figures[k], 64); err != nil || math.Abs(got-want) > 1e-9*(1+math.Abs(want)) {
					t.Errorf("figure %d is %v, want %s", k, got, figures[k])
				}
			}
		})
	}
}
