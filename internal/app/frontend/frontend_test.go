package frontend

import (
	"testing"
	"time"

	"github.com/extragrad/extragrad"
)

func TestLongHistoryIsThinnedEvenly(t *testing.T) {
	var h History
	for i := range 2*longestHistory + 1 {
		h.Observe(extragrad.Progress{Iterations: i}, time.Duration(i))
	}
	if len(h.samples) != longestHistory/2+1 {
		t.Fatalf("%d samples are kept", len(h.samples))
	}
	for i, s := range h.samples {
		if s.iterations != 4*i {
			t.Fatalf("sample %d is of iteration %d", i, s.iterations)
		}
	}
}

func TestList(t *testing.T) {
	for want, got := range map[string]string{
		"1, 0":                         list(nil, []float64{1, 0}),
		"up 1, #7 0":                   list([]string{"up", "7"}, []float64{1, 0}),
		"all 7 are zero":               list(nil, make([]float64, 7)),
		"#2 5, #7 1; the other 5 zero": list(nil, []float64{0, 5, 0, 0, 0, 0, 1}),
		"#7 -7, #6 6, #5 5, #4 4, #3 3, #2 2, ... (the largest; 7 of 7 nonzero)": list(nil, []float64{1, 2, 3, 4, 5, 6, -7}),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
