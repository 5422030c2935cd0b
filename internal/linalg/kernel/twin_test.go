package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const (
	// longest covers every tail after one turn of the most unrolled loop, and a second turn.
	longest = 72

	guardLength = 9
	guard       = -0x1p70 // Ruins any sum that reads it, in float32 too.
)

func onEveryPath(t *testing.T, test func(t *testing.T)) {
	for _, name := range Paths() {
		t.Run(name, func(t *testing.T) {
			defer Use(name)()
			test(t)
		})
	}
}

// operands are the arguments of a loop, each slice inside guard values.
type operands struct {
	dst, x, y, z, w []float64
	doubles         []float64 // The rows of g.
	singles         []float32
	g               group
	results         [2]float64

	memory       []float64
	singleMemory []float32
}

// quarters returns a source of small multiples of 1/4, on which every path must be exact.
func quarters(random *rand.Rand) func() float64 {
	return func() float64 { return float64(random.IntN(41)-20) / 4 }
}

// guarded returns slices of the given lengths, and the memory in which guards surround each.
func guarded[T Float](offset int, draw func() float64, lengths ...int) (memory []T, parts [][]T) {
	size := offset + guardLength
	for _, n := range lengths {
		size += n + guardLength
	}
	memory = slices.Repeat([]T{guard}, size)
	rest := memory[offset+guardLength:]
	for _, n := range lengths {
		for i := range n {
			rest[i] = T(draw())
		}
		parts, rest = append(parts, rest[:n:n]), rest[n+guardLength:]
	}
	return memory, parts
}

// newOperands puts special in one place of x.
func newOperands(n, offset int, special float64) *operands {
	random := rand.New(rand.NewPCG(uint64(n), uint64(offset)))
	draw := quarters(random)
	memory, p := guarded[float64](offset, draw, n, n, n, n, n, groupRows*(n+1))
	singleMemory, singles := guarded[float32](offset, draw, groupRows*(n+1))
	o := &operands{
		dst: p[0], x: p[1], y: p[2], z: p[3], w: p[4], doubles: p[5], singles: singles[0],
		memory: memory, singleMemory: singleMemory,
	}
	for k, row := range random.Perm(groupRows) {
		o.g.start[k], o.g.weight[k] = row*(n+1), draw()
		o.doubles[row*(n+1)+n], o.singles[row*(n+1)+n] = guard, guard
	}
	if n > 0 {
		o.x[random.IntN(n)] = special
	}
	return o
}

// after returns every number, guards included, as the loop leaves it on a path,
// and then puts the operands back.
func (o *operands) after(loop func(*operands), path string) []float64 {
	defer Use(path)()
	before, memory, singles := *o, slices.Clone(o.memory), slices.Clone(o.singleMemory)
	loop(o)
	all := make([]float64, 0, 2*len(memory))
	all = append(append(append(all, o.results[:]...), o.g.dot[:]...), o.memory...)
	all = append(all, o.g.largest[:]...)
	for _, v := range o.singleMemory {
		all = append(all, float64(v))
	}
	*o = before
	copy(o.memory, memory)
	copy(o.singleMemory, singles)
	return all
}

var loops = map[string]func(o *operands){
	"scale":            func(o *operands) { Scale(o.dst, 3, o.x) },
	"scale in place":   func(o *operands) { Scale(o.x, 3, o.x) },
	"combine2":         func(o *operands) { Combine2(o.dst, 3, o.x, -5, o.y) },
	"combine2 aliased": func(o *operands) { Combine2(o.y, 3, o.x, -5, o.y) },
	"combine3":         func(o *operands) { Combine3(o.dst, 3, o.x, -5, o.y, 7, o.z) },
	"combine4":         func(o *operands) { Combine4(o.dst, 3, o.x, -5, o.y, 7, o.z, 0.5, o.w) },
	"scaledDifference": func(o *operands) { ScaledDifference(o.dst, 3, o.x, o.y) },
	"addConstant":      func(o *operands) { AddConstant(o.dst, o.x, 3) },
	"multiply":         func(o *operands) { Multiply(o.dst, o.x, o.y) },
	"subtractProduct":  func(o *operands) { SubtractProduct(o.dst, o.x, 3, o.w, o.y) },
	"clamp":            func(o *operands) { Clamp(o.dst, o.x, o.y, o.z) },
	"positivePart":     func(o *operands) { PositivePart(o.dst, o.x, -0.5) },
	"addAbsProduct":    func(o *operands) { AddAbsProduct(o.dst, -3, o.x, o.y) },
	"narrow":           func(o *operands) { o.results[0] = Narrow(o.singles[:len(o.x)], 1.0/3, o.x) },

	"dot":              func(o *operands) { o.results[0] = Dot(o.x, o.y) },
	"total":            func(o *operands) { o.results[0] = Sum(o.x) },
	"sumSquares":       func(o *operands) { o.results[0] = sumSquares(o.x, -1, o.y) },
	"sumAbove":         func(o *operands) { o.results[0], o.results[1] = sumAbove(o.x, -0.5) },
	"sumAboveWeighted": func(o *operands) { o.results[0], o.results[1] = SumAboveWeighted(o.x, o.w, -0.5) },
	"countZeros":       func(o *operands) { o.results[0] = countZeros(o.x) },
	"maxAbs":           func(o *operands) { o.results[0] = MaxAbs(o.x) },
	"min, max":         func(o *operands) { o.results = [2]float64{Min(o.x), Max(o.x)} },

	"dotRows":           func(o *operands) { dotRows(o.x, o.doubles, &o.g) },
	"dotRows single":    func(o *operands) { dotRows(o.x, o.singles, &o.g) },
	"addRows":           func(o *operands) { addRows(o.x, o.doubles, &o.g) },
	"addRows single":    func(o *operands) { addRows(o.x, o.singles, &o.g) },
	"dotAddRows":        func(o *operands) { dotAddRows(o.dst, o.x, o.doubles, &o.g) },
	"dotAddRows single": func(o *operands) { dotAddRows(o.dst, o.x, o.singles, &o.g) },
	"summariseRows":     func(o *operands) { summariseRows(o.dst, o.y, o.doubles, &o.g) },
	"absSumRow":         func(o *operands) { o.results[0] = AbsSumRow(o.dst, o.x, o.doubles, 3, 0.5) },
	"absSumRow single":  func(o *operands) { o.results[0] = AbsSumRow(o.dst, o.x, o.singles, 3, 0.5) },
	"absMaxRow":         func(o *operands) { o.results[0] = AbsMaxRow(o.dst, o.y, o.doubles, 3) },
	"absMaxRow single":  func(o *operands) { o.results[0] = AbsMaxRow(o.dst, o.y, o.singles, 3) },
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestLoopsMatchTheirTwins(t *testing.T) {
	paths := slices.DeleteFunc(Paths(), func(name string) bool { return name == "go" })
	if len(paths) == 0 {
		t.Skip("this build has only the twins")
	}
	specials := []float64{0, math.NaN(), 1, math.Inf(1), -1, math.Inf(-1), 9, -9}
	for n := range longest {
		for offset, special := range specials {
			if testing.Short() && offset != n%3 {
				continue
			}
			o := newOperands(n, offset, special)
			for name, loop := range loops {
				want := o.after(loop, "go")
				for _, path := range paths {
					if got := o.after(loop, path); !slices.EqualFunc(got, want, same) {
						t.Fatalf("%s on %s, length %d, offset %d:\n got %v\nwant %v", name, path, n, offset, got, want)
					}
				}
			}
		}
	}
}
