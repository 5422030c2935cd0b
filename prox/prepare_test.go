package prox_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/prox"
)

func TestFaults(t *testing.T) {
	nan := math.NaN()
	of := func(values ...float64) []float64 { return values }
	square := func(values ...float64) mat.Matrix { return mat.NewDense(2, 2, values) }
	for _, c := range []struct {
		p    prox.Prox
		want string
	}{
		{prox.Func(nil), "the callback is nil"},
		{prox.Box(of(0, 2), of(1)), "box: the set is empty: no number lies between lower[1] = 2 and upper[1] = 1"},
		{prox.Box(of(inf), nil), "empty"},
		{prox.Box(nil, of(-inf)), "empty"},
		{prox.Box(of(0, nan), nil), "lower[1] is NaN"},
		{prox.Box(nil, of(nan)), "upper[0] is NaN"},
		{prox.Box(nil, of(1, 2, 3)), "upper has 3 entries for 2 coordinates"},
		{prox.Simplex(-1), "simplex: total is -1"},
		{prox.Simplex(inf), "total is +Inf"},
		{prox.L1Ball(-1), "l1 ball: radius is -1"},
		{prox.L2Ball(nan), "l2 ball: radius is NaN"},
		{prox.L1(-1), "l1: weight is -1"},
		{prox.L2(inf), "l2: weight is +Inf"},
		{prox.Hinge(nan), "hinge: weight is NaN"},
		{prox.ElasticNet(-1, 1), "elastic net: l1 is -1"},
		{prox.ElasticNet(1, -1), "elastic net: l2 is -1"},
		{prox.GroupL2(-1, []int{2}), "group l2: weight is -1"},
		{prox.GroupL2(1, []int{1}), "add up to 1, but there are 2"},
		{prox.Halfspace(of(1), 0), "normal has 1 entries"},
		{prox.Halfspace(of(1, inf), 0), "normal[1] is +Inf"},
		{prox.Halfspace(of(1, 1), nan), "offset is NaN"},
		{prox.Halfspace(of(0, 0), -1), "halfspace: the set is empty"},
		{prox.SemidefiniteCone(), "not the entries of a square matrix"},
		{prox.AffineSet(nil, nil), "the matrix is nil"},
		{prox.AffineSet(mat.NewDense(2, 3, nil), nil), "3 columns for 2 coordinates"},
		{prox.AffineSet(square(1, 0, 0, 1), of(1)), "1 entries for 2 rows"},
		{prox.AffineSet(square(1, 0, 0, 1), of(1, nan)), "b[1] is NaN"},
		{prox.AffineSet(square(1, 1, 2, 2), of(1, 2+1e-8)), "the set is empty"},
		{prox.AffineSet(square(1, 1, 0, 0), of(1, 1e-30)), "row 2 of 2 contradicts"},
		{prox.AffineSet(mat.NewDense(3, 2, of(1, 0, 0, 1, 0, 1)), of(1e12, 0, 1)), "the set is empty"},
		{prox.Linear((*mat.Dense)(nil)), "the matrix is nil"},
		{prox.Linear(&mat.Dense{}), "the matrix is empty"},
		{prox.Linear(mat.NewDiagDense(100_000, nil)), "100000 x 100000, but there are 2"},
		{prox.Linear(vast{}), "too large"},
		{prox.Linear(mat.NewDense(2, 3, nil)), "2 x 3"},
		{prox.Linear(square(1, 0, nan, 1)), "matrix[1][0] is NaN"},
		{prox.Linear(square(1, 3, 0, 1)), "not monotone"},
		{prox.Linear(square(1e18, 0, 0, -1)), "not monotone"},
		{prox.Blocks(), "add up to 0"},
		{prox.Blocks(prox.Block{Size: -1}, prox.Block{Size: 3}), "block 1 of 2 has size -1"},
		{prox.Blocks(prox.Block{Size: 2}, prox.Block{Prox: prox.Simplex(1)}), "block 2 of 2: simplex: the set is empty"},
		{prox.Conjugate(prox.Func(nil)), "conjugate: the callback is nil"},
		{prox.Shift(nil, of(1, 2, 3)), "shift: by has 3 entries"},
		{prox.Shift(nil, of(inf)), "by[0] is +Inf"},
	} {
		if p, err := prox.Prepare(c.p, 2); p != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v and error %v, want %q", p, err, c.want)
		}
		if x := resolve(c.p, of(1, 2), 1); !floats.HasNaN(x) {
			t.Errorf("%s: unprepared, it gave %v", c.want, x)
		}
	}
}

func TestPrepareAtAnySize(t *testing.T) {
	forAll(t, 1, func(t *testing.T, c trial) {
		for _, p := range []prox.Prox{c.prox, c.p} {
			if _, err := prox.Prepare(p, -1); err == nil {
				t.Error("a negative dimension was accepted")
			}
			for _, n := range []int{0, 1, 4, 16} {
				if p, err := prox.Prepare(p, n); err == nil && floats.HasNaN(resolve(p, testproblem.Normals(c.rng, n), 1)) {
					t.Errorf("NaN on %d coordinates", n)
				}
			}
		}
	})
}

func TestConstructorsCopy(t *testing.T) {
	data, sizes, list := []float64{2, 1, -1, 3}, []int{1, 1}, []prox.Block{{Size: 2, Prox: prox.L1(1)}}
	build := func() []prox.Prox {
		m, u := mat.NewDense(2, 2, data), data[:2]
		return []prox.Prox{
			prox.Box(u, u), prox.Halfspace(u, 0), prox.AffineSet(m, u), prox.Linear(m),
			prox.Shift(prox.L2(1), u), prox.GroupL2(1, sizes), prox.Blocks(list...),
		}
	}
	v, proxes, want := []float64{5, 7}, build(), [][]float64{}
	for _, p := range build() {
		want = append(want, resolve(p, v, 1))
	}
	clear(data)
	clear(sizes)
	clear(list)
	for i, p := range proxes {
		requireNear(t, "x", resolve(p, v, 1), want[i], 0)
	}
}
