package prox

import (
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

func repeat(value float64, n int) []float64 {
	return slices.Repeat([]float64{value}, n)
}

// broadcast returns a parameter with one entry for each of n coordinates. An
// empty one stands for absent everywhere. The result may be values itself.
func broadcast(name string, values []float64, n int, absent float64) ([]float64, error) {
	switch len(values) {
	case n:
		return values, nil
	case 0:
		return repeat(absent, n), nil
	case 1:
		return repeat(values[0], n), nil
	}
	return nil, fmt.Errorf("%s has %d entries for %d coordinates", name, len(values), n)
}

func checkSize(size, n int) error {
	if size != n {
		return fmt.Errorf("it acts on %d coordinates, not %d", size, n)
	}
	return nil
}

func checkNonnegative(name string, value float64) error {
	if value < 0 || !kernel.Finite(value) {
		return fmt.Errorf("%s is %v; it must be finite and not negative", name, value)
	}
	return nil
}

func checkFinite(name string, values []float64) error {
	if i := kernel.FirstNotFinite(values); i >= 0 {
		return fmt.Errorf("%s[%d] is %v; it must be finite", name, i, values[i])
	}
	return nil
}
