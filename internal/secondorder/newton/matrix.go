package newton

import (
	"errors"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

const (
	// solveTolerance is the relative residual to which a step is refined.
	solveTolerance = 1e-10

	// A step of suspectLength, in scaled variables, may come from a singular matrix.
	suspectLength = 100

	// rankDamping hides the singular values that the error of differences could explain.
	rankDamping = 1e-6
)

// matrix is the Jacobian H of a reformulation in scaled variables,
//
//	H = diag(byX) + diag(byF) J diag(column),
//
// with byX in the places (i, pair[i]), and the factors of the systems that give steps.
type matrix struct {
	*jacobian
	h        []float64
	analysed *linear.Pattern

	square, augmented *direct
	delta             float64 // of the augmented factors, if they are those of this H
	freedom           []float64
	factorized        bool
	failure           error // of the factorisation
}

// follow discards what was made for an earlier pattern.
func (a *matrix) follow() {
	if a.analysed != a.pattern {
		a.analysed, a.h, a.square, a.augmented = a.pattern, make([]float64, len(a.values)), nil, nil
	}
}

// analyse prepares the factors that a step usually needs, unless they would take
// more than a positive maxWork.
func (a *matrix) analyse(maxWork float64) (err error) {
	switch a.follow(); {
	case a.m == a.n && a.square == nil:
		a.square, err = newDirect(a.system, a.pattern, a.full(), factor.Options{MaxWork: maxWork})
	case a.m != a.n && a.augmented == nil:
		err = a.augment(maxWork)
	}
	return err
}

// assemble sets H from the Jacobian's values.
func (a *matrix) assemble(column []float64, weights func(i int) (byX, byF float64)) {
	p := a.pattern
	a.follow()
	a.factorized, a.delta = false, 0
	for i := range a.m {
		byX, byF := weights(i)
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			a.h[k] = byF * a.values[k] * column[p.Index[k]]
		}
		if a.pair[i] >= 0 {
			a.h[a.diagonal[i]] += byX
		}
	}
}

// mul sets dst = Hv.
func (a *matrix) mul(dst, v []float64) { multiply(dst, a.pattern, a.h, v) }

// mulT sets dst = H'u.
func (a *matrix) mulT(dst, u []float64) {
	clear(dst)
	for i, ui := range u {
		for k := a.pattern.Start[i]; k < a.pattern.Start[i+1]; k++ {
			dst[a.pattern.Index[k]] += a.h[k] * ui
		}
	}
}

func multiply(dst []float64, p *linear.Pattern, values, v []float64) {
	for i := range dst {
		sum := 0.0
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			sum += values[k] * v[p.Index[k]]
		}
		dst[i] = sum
	}
}

// factorize computes the LU factors of a square H.
func (a *matrix) factorize() (pivots factor.Pivots, err error) {
	if err := a.analyse(0); err != nil {
		return pivots, err
	}
	return a.square.factorize(a.h, nil)
}

// step sets d to the solution of Hd = -phi, or else to the shortest d that comes near. The
// error is factor.ErrSingular if neither can be had.
//
// A redundant row makes H singular, but rounding may hide that from the factors, and
// leave in their solution a huge multiple of a null vector. So a solution that is much
// longer than phi yields to a far shorter one that does almost as well.
func (a *matrix) step(d, phi []float64, shortest func(d []float64, delta float64) error) error {
	if a.m != a.n {
		return shortest(d, a.leastDamping())
	}
	if !a.factorized {
		_, a.failure = a.factorize()
	}
	a.factorized = true
	if errors.Is(a.failure, factor.ErrSingular) || a.failure == nil && !(a.square.solve(d, phi) < 0.1) {
		return shortest(d, rankDamping)
	} else if a.failure != nil {
		return a.failure
	}
	kernel.Scale(d, -1, d)
	if kernel.MaxAbs(d) < suspectLength {
		return nil
	}
	short, left := make([]float64, a.n), make([]float64, a.m)
	if err := shortest(short, rankDamping); errors.Is(err, factor.ErrSingular) {
		return nil
	} else if err != nil {
		return err
	}
	if a.mul(left, short); kernel.NormOfSum(left, phi) < 0.1*kernel.Norm(phi) && 10*kernel.Norm(short) < kernel.Norm(d) {
		copy(d, short)
	}
	return nil
}

// damped sets d to the Levenberg-Marquardt step, which minimises
// |phi + Hd|^2 + delta^2 |d/freedom|^2. With G = H diag(freedom), it solves
//
//	[ delta I     G     ] [ s           ]   [ -phi ]
//	[   G'     -delta I ] [ d / freedom ] = [   0  ],
//
// which is as sparse as H, also where a dense row would fill H'H.
func (a *matrix) damped(d, phi, freedom []float64, delta float64) error {
	if delta != a.delta || !slices.Equal(freedom, a.freedom) {
		a.delta = 0
		if err := a.factorizeAugmented(freedom, delta); err != nil {
			return err
		}
		a.delta, a.freedom = delta, append(a.freedom[:0], freedom...)
	}
	b, x := make([]float64, a.m+a.n), make([]float64, a.m+a.n)
	kernel.Scale(b[:a.m], -1, phi)
	if !(a.augmented.solve(x, b) < 0.1) {
		return factor.ErrSingular
	}
	kernel.Multiply(d, x[a.m:], freedom)
	return nil
}

func (a *matrix) factorizeAugmented(freedom []float64, delta float64) error {
	if a.augmented == nil {
		if err := a.augment(0); err != nil {
			return err
		}
	}
	entries := len(a.h)
	values := slices.Grow(a.augmented.values[:0], 2*entries)[:2*entries]
	for k, c := range a.pattern.Index {
		values[k] = a.h[k] * freedom[c]
	}
	for k, place := range a.colouring().places {
		values[entries+k] = values[place]
	}
	shift := slices.Concat(slices.Repeat([]float64{delta}, a.m), slices.Repeat([]float64{-delta}, a.n))
	_, err := a.augmented.factorize(values, shift)
	return err
}

// leastDamping is the smallest delta that the factors of the augmented system bear.
func (a *matrix) leastDamping() float64 {
	if a.m+a.n <= pivotedOrder {
		return 1e-14
	}
	return 1e-7
}

// pivotedOrder is the order up to which the augmented system gets LU with pivoting,
// which is slower than LDL' but does not square the condition number.
const pivotedOrder = 200

func (a *matrix) augment(maxWork float64) (err error) {
	p, t, size := a.pattern, a.colouring(), a.m+a.n
	whole := &linear.Pattern{Rows: size, Cols: size, Start: slices.Clone(p.Start), Index: make([]int32, 0, 2*len(p.Index))}
	for _, c := range p.Index {
		whole.Index = append(whole.Index, int32(a.m)+c)
	}
	whole.Index = append(whole.Index, t.rows...)
	for _, end := range t.start[1 : a.n+1] {
		whole.Start = append(whole.Start, len(p.Index)+end)
	}
	options := factor.Options{MaxWork: maxWork}
	if size > pivotedOrder {
		options.Kind, options.Negative = factor.QuasiDefinite, append(make([]bool, a.m), slices.Repeat([]bool{true}, a.n)...)
	}
	a.augmented, err = newDirect(a.system, whole, a.full() || size <= pivotedOrder, options)
	return err
}

// direct solves systems with a square matrix of a fixed pattern, plus a diagonal.
type direct struct {
	*system
	factor.Factorization
	pattern       *linear.Pattern
	values, shift []float64
	dense         []float64 // the values spread out, if dense factors serve a sparse pattern
	refiner       factor.Refiner
}

func newDirect(s *system, p *linear.Pattern, dense bool, options factor.Options) (d *direct, err error) {
	d, options.Pool = &direct{system: s, pattern: p}, s.work.Pool
	if dense = dense || p.Rows <= smallOrder; dense {
		d.Factorization, err = factor.Dense(p.Rows, options)
	} else {
		d.Factorization, err = factor.Analyse(s.work.Context, *p, options)
	}
	if err != nil {
		return nil, err
	}
	if dense && len(p.Index) < p.Rows*p.Rows {
		d.dense = make([]float64, p.Rows*p.Rows)
	}
	d.refiner = factor.Refiner{Mul: d.mul, Precondition: d.Solve}
	return d, nil
}

func (d *direct) factorize(values, shift []float64) (factor.Pivots, error) {
	d.values, d.shift = values, shift
	if d.dense != nil {
		for i := range d.pattern.Rows {
			for k := d.pattern.Start[i]; k < d.pattern.Start[i+1]; k++ {
				d.dense[i*d.pattern.Rows+int(d.pattern.Index[k])] = values[k]
			}
		}
		values = d.dense
	}
	d.work.Stage().Factorizations++
	d.spent += d.Cost().Factorize
	return d.Factorize(d.work.Context, values, shift)
}

func (d *direct) mul(dst, v []float64) {
	multiply(dst, d.pattern, d.values, v)
	for i, s := range d.shift {
		dst[i] += s * v[i]
	}
}

// solve returns the residual of x over that of zero, or NaN.
func (d *direct) solve(x, b []float64) float64 {
	d.spent += d.Cost().Solve
	if ratio := d.refiner.Solve(x, b, solveTolerance); kernel.FirstNotFinite(x) < 0 {
		return ratio
	}
	return math.NaN()
}
