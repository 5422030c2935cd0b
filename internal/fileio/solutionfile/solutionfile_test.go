package solutionfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func roundTrip(t *testing.T, format string, s Solution) Point {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, format, s); err != nil {
		t.Fatalf("%s: %v", format, err)
	}
	p, err := Read(bytes.NewReader(file.Bytes()), format)
	if err != nil || !slices.Equal(p.X, s.X) {
		t.Fatalf("%v came back as %v (%v) from %q", s.X, p.X, err, &file)
	}
	return p
}

func TestEveryBitComesBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	labels := []string{"", "value", "a,b", `"`, "x\ny", "=1", "-1", "\x00", " ; ", "\t", "é\xff", "1,5"}
	for range 300 {
		columns, rows := 1+random.IntN(5), random.IntN(3)
		var all []float64
		var names []string
		for range columns + rows {
			all = append(all, random.NormFloat64()*math.Pow(10, float64(random.IntN(600)-320)*float64(random.IntN(2))))
			names = append(names, labels[random.IntN(len(labels))])
		}
		s := Solution{Point: Point{X: all[:columns], Duals: all[columns:]}}
		roundTrip(t, "npy", s)
		roundTrip(t, "csv", s)
		s.Table = []Column{{Name: "name", Labels: names}, {Name: "value", Numbers: s.X},
			{Name: "dual", Numbers: append(slices.Repeat([]float64{math.NaN()}, columns), s.Duals...)}}
		s.Details = Object{{"names", names}}
		for _, format := range []string{"json", "csv"} {
			if p := roundTrip(t, format, s); !slices.Equal(p.Duals, s.Duals) {
				t.Fatalf("%s: the duals %v came back as %v", format, s.Duals, p.Duals)
			}
		}
	}
}

func TestJSONIsAlwaysValid(t *testing.T) {
	const label = "\"\\\x1b\u202e\U000e0001é"
	var file bytes.Buffer
	err := Write(&file, "json", Solution{Value: math.NaN(), Residual: math.Inf(1), Point: Point{X: []float64{math.Inf(-1)}}, Details: Object{{"name", label}}})
	var got map[string]any
	if err := errors.Join(err, json.Unmarshal(file.Bytes(), &got)); err != nil {
		t.Fatal(err)
	}
	if got["format_version"] != 1.0 || got["value"] != nil || got["residual"] != nil || got["name"] != label {
		t.Errorf("got %v", got)
	}
	if Write(&file, "json", Solution{Details: Object{{"flag", 1i}}}) == nil || Write(&file, "xml", Solution{}) == nil {
		t.Error("an unknown type or format was written")
	}
}

type sample struct{ format, content string }

var spellings = []sample{
	{"json", "[0.5, -2]"},
	{"json", "\ufeff{\r\n\"x\": [\r\n5e-1 ,\r\n-2\r\n], \"duals\": null}"},
	{"csv", "0.5,-2\n"},
	{"csv", "x\n0.5\n-2\n"},
	{"csv", ",0\n0,0.5\n1,-2\n"},
	{"csv", "My answer;;\r\n\r\nName;Value;\r\na;0,5;\r\n;;\r\nb;−2;\r\n"},
	{"csv", "\"name\", \"value\"\n\"a\", \"1/2\"\n\"b\", \" -2 \""},
	{"tsv", "name\tvalue\n\t0.5\nb\t-2\n"},
	{"txt", "0.5 -2"},
	{"mtx", "%%MatrixMarket matrix array real general\n2 1\n0.5\n-2\n"},
}

func TestSpellings(t *testing.T) {
	for _, s := range spellings {
		if p, err := Read(strings.NewReader(s.content), s.format); err != nil || !slices.Equal(p.X, []float64{0.5, -2}) || p.Duals != nil {
			t.Errorf("%q: got %v, %v", s.content, p, err)
		}
	}
}

var faults = map[sample]string{
	{"json", ""}:                                  "not valid JSON",
	{"json", "{\n\"x\": [1, 2"}:                   "line 2: not valid JSON",
	{"json", "[1] [2]"}:                           "not valid JSON",
	{"json", "[]"}:                                "no numbers",
	{"json", "3"}:                                 "want an array",
	{"json", `{"y": [1]}`}:                        "want an array",
	{"json", `{"x": 1}`}:                          "want an array",
	{"json", `{"x": [1, null]}`}:                  `entry 2 of x is "null"`,
	{"json", `[[1, 2]]`}:                          "entry 1 of x",
	{"json", `[1e999]`}:                           "want a finite number",
	{"json", `{"x": [1], "duals": ["2"]}`}:        "entry 1 of duals",
	{"json", `{"format_version": 2, "x": [1]}`}:   "later release",
	{"csv", "name,value\n"}:                       "no numbers",
	{"csv", "name,value\na,\nb,1\n"}:              "line 2, column 2: the cell is empty",
	{"csv", "name,value\na,NaN\n"}:                "line 2, column 2",
	{"csv", "name,value\na,0,5\n"}:                "line 2: the heading has 2 cells, but this row has 3",
	{"csv", "name,value,f\na,1,0\nb,0.12"}:        "line 3: the heading has 3 cells",
	{"csv", "name,value,dual\na,1,\nr,,\ns,,1\n"}: "line 3, column 3: the cell is empty",
	{"csv", "1,2\n3,4\n"}:                         "not 2 x 2",
	{"npy", "text"}:                               "npy",
	{"sol", "1"}:                                  "not that of a solution",
}

func wantFault(t *testing.T, s sample, want string) {
	t.Helper()
	if _, err := Read(strings.NewReader(s.content), s.format); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.50q: got %v, want %q", s.content, err, want)
	}
}

func TestFaults(t *testing.T) {
	for s, want := range faults {
		wantFault(t, s, want)
	}
}

func TestLimits(t *testing.T) {
	wantFault(t, sample{"json", strings.Repeat("[", 1e6)}, "depth")
	wantFault(t, sample{"csv", "name,value\n" + strings.Repeat(",", 1e6)}, "cells in a row")
	wantFault(t, sample{"csv", "name,value\n\"" + strings.Repeat("\n\",\"", 1e5)}, "cells in a row")
	if !testing.Short() {
		wantFault(t, sample{"json", "[" + strings.Repeat("0,", maxCoordinates) + "0]"}, errTooLong.Error())
		wantFault(t, sample{"csv", "name,value\n" + strings.Repeat(",0\n", maxCoordinates)}, errTooLong.Error())
	}
}

func FuzzRead(f *testing.F) {
	for _, s := range slices.AppendSeq(slices.Clone(spellings), maps.Keys(faults)) {
		f.Add(s.content, s.format == "json")
	}
	f.Fuzz(func(t *testing.T, content string, isJSON bool) {
		format := "csv"
		if isJSON {
			format = "json"
		}
		if p, err := Read(strings.NewReader(content), format); err == nil {
			roundTrip(t, "json", Solution{Point: p}) // It would refuse no numbers, or one that is not finite.
		}
	})
}
