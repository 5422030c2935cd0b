package matrixfile_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/format/matrixfile"
)

func TestTables(t *testing.T) {
	square := rows{{1, 2}, {3, 4}}
	for _, c := range []struct {
		content string
		options options
		want    rows
	}{
		{"7", options{}, rows{{7}}},
		{"1/3,−2\n-1/4,1.0D3", options{}, rows{{1.0 / 3, -2}, {-0.25, 1000}}},
		{"１,２\n３,４", options{}, square},
		{"+1,.2e1\n3.,4", options{}, square},
		{"1, 2,\n3, 4,\n,,\n", options{}, square},
		{"sep=;\n1;2\n3;4", options{}, square},
		{"# made by me\n1 2\n% too\n3\t 4\n\x1a", options{}, square},
		{"| | a | b |\n|---|---|---|\n| x | 1 | 2 |\n| y | 3 | 4 |", options{}, square},
		{"\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",3,4", options{}, square},
		{"\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 3 4", options{}, square},
		{",\"two\nlines\",\"a \"\"b\"\"\"\nx,1,2\ny,3,4", options{}, square},
		{",1,2\n1,1,2\n2,3,4", options{}, square},
		{",10,20\nlow,1,2\nhigh,3,4", options{}, square},
		{"us\\them,10,20\n10,1,2\n20,3,4", options{}, square},
		{",10,20\n10,1,2\n20,3,4", options{Labels: "both"}, square},
		{"Game 7\nseen in 2024\n\n1,2\n3,4", options{}, square},
		{"Payoffs, in euros\n\n1;2\n3;4", options{}, square},
		{"1:2\n3:4", options{Delimiter: ":"}, square},
		{"\"1,234.5\",\"1,000\"\n\"12,34,567\",1", options{}, rows{{1234.5, 1000}, {1234567, 1}}},
		{"1.234;1.000,5\n1'000;1\u202f000", options{}, rows{{1234, 1000.5}, {1000, 1000}}},
		{"\"0,5\",\"1,250\"\n1,2", options{}, rows{{0.5, 1.25}, {1, 2}}},
		{"1,250;2", options{Decimal: "comma"}, rows{{1.25, 2}}},
		{"1,250;2", options{Decimal: "point"}, rows{{1250, 2}}},
		{"0,5\n1\n-2,25", options{Decimal: "comma"}, rows{{0.5}, {1}, {-2.25}}},
		{"0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0", options{}, rows{{0, 1, 2, 3}, {1, 0, 1, 2}, {2, 1, 0, 1}, {3, 2, 1, 0}}},
		{"0,1,2,3\n5,0,1,2", options{Labels: "none"}, rows{{0, 1, 2, 3}, {5, 0, 1, 2}}},
		{"0\n-inf\n∞", options{AllowInfinite: true}, rows{{0}, {math.Inf(-1)}, {math.Inf(1)}}},
	} {
		t.Run(c.content, func(t *testing.T) {
			table, err := readString(c.content, "csv", c.options)
			wantMatrix(t, table, err, c.want)
		})
	}
}

func TestRefusedTables(t *testing.T) {
	for content, want := range map[string]string{
		"":                                  "empty",
		"a,b\n":                             "no numbers",
		"1,2,3\n4,,6":                       "row 2, column 2: the cell is empty",
		",2,3\n4,5,6":                       "row 1, column 1: the cell is empty",
		"1,2,\n4,5,6\n7,8,9":                "row 1, column 3: the cell is empty",
		"1,2,3\n4,5,6\n7,8":                 "row 3, column 3: the cell is empty",
		"1,2,3\n4,5,6\n7":                   "row 3, column 2: the cell is empty",
		"1\t2\t3\n4\t\t6":                   "row 2, column 2: the cell is empty",
		"1\t\t3\n4\t\t6":                    "row 1, column 2: the cell is empty",
		"1,2\n3,4\n5,6,7":                   "row 3, column 3: the row has 3 cells",
		"1\n\"\"\n3":                        "row 2, column 1: the cell is empty",
		"1,2\n3,NaN":                        `row 2, column 2: "NaN"`,
		"nan,nan\n3,4":                      `row 1, column 1: "nan"`,
		"nan,2\nnan,4":                      `row 1, column 1: "nan"`,
		"1,2\n3,inf":                        "not a finite number",
		"1,2\n3,1e999":                      "beyond the range",
		"1,2\n3,1/0":                        "divides by zero",
		"1,2\n3,0x10":                       "not a number",
		"1,2\n3,1_0":                        "not a number",
		"1,O\n3,4":                          `row 1, column 2: "O"`,
		"l,2\n3,4":                          `row 1, column 1: "l"`,
		"10%,20%\n3,4":                      `"10%"`,
		"1,2\n3,4\nsource: me":              "row 3",
		"1,\"2\n3,4":                        "quote is never closed",
		"1,250;2\n3;4":                      "--decimal",
		"1.250;2\n3;4":                      "--decimal",
		"1.250\t750":                        "--decimal",
		"x 0 2,000\ny 1,500 250\nz 1 1,000": "--delimiter space",
		"0,5;1.5":                           "different decimal marks",
		"0,5\n1\n2,5":                       "--decimal comma",
		"0,05\n1,5":                         "--delimiter",
		",10,20\n10,1,2\n20,3,4":            "--labels",
		"0,1,2\n0,-1,1\n1,0,-1\n-1,1,0":     "--labels columns",
		"0,1,2,3\n5,0,1,2\n7,7,1,1":         "--labels columns",
		"0,1\n0.5,1.0\n2.0,3.0":             "--labels columns",
		"0,0,-1,1\n1,1,0,-1\n2,-1,1,0":      "--labels rows",
		",a,b\nx,1,2\ny,3,4\nTotal,4,6":     "holds totals",
		"a,b\nc,d\n1,2":                     "one row of labels",
		"1,2\n3,\x004\n5,6\n7,8\n9,10":      "line 2: the file holds a zero byte",
		"<NUMBER OF LINKS> 1\n1 2 3":        "--format tntp",
		"%%MatrixMarket matrix array\n1 1":  "--format mtx",
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(content, "csv", options{})
			wantError(t, table, err, want)
		})
	}
}

func TestNotesSayWhatWasAssumed(t *testing.T) {
	for content, want := range map[string][]string{
		"1,2\n3,4":                nil,
		"0,1\n1,0":                nil,
		"Duel\n;a;b\nx;0,5;1":     {"row 1 was skipped as a title", "row 2 was taken as column labels", "column 1 was taken as row labels", "decimal mark"},
		"0,1\n1,-1\n-1,1":         {"if it is a header, use --labels columns"},
		"0,1,2\n5,4,3\n1,1,1":     {"if it is a header, use --labels columns"},
		"caf\xe9,1,2\nth\xe9,3,4": {"row labels", "--encoding"},
	} {
		table, err := readString(content, "csv", options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(table.Notes, want, strings.Contains) {
			t.Errorf("%q has the notes %q, want %q", content, table.Notes, want)
		}
	}
}

func TestNamedEncoding(t *testing.T) {
	table, err := readString("\xe4\xe0,1\n\xed\xe5\xf2,2", "csv", options{Encoding: "cp1251"})
	wantMatrix(t, table, err, rows{{1}, {2}})
	if !slices.Equal(table.RowLabels, []string{"да", "нет"}) {
		t.Errorf("the labels are %q", table.RowLabels)
	}
}

// The layout is settled from the first rows, so a fault after them takes another path.
func TestFaultsFarDown(t *testing.T) {
	head := strings.Repeat("1,2.5,3\n", 500)
	for last, want := range map[string]string{
		"1,,3":      "row 501, column 2: the cell is empty",
		",2,3":      "row 501, column 1: the cell is empty",
		"1,2":       "row 501, column 3",
		"1,2,3,4":   "row 501, column 4",
		"x,2,3":     "row 501, column 1",
		`1,"2,5",3`: "different decimal marks",
	} {
		table, err := matrixfile.Read(piped([]byte(head+last)), "csv", options{})
		wantError(t, table, err, want)
	}
}
