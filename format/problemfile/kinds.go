package problemfile

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/model/complementarity"
	"github.com/extragrad/extragrad/model/inclusion"
	"github.com/extragrad/extragrad/model/minimax"
	"github.com/extragrad/extragrad/prox"
)

func readMinimax(top value) *minimax.Problem {
	t := top.table("kind", "coupling", "min", "max", "random")
	var u, v size
	p := readRandom(t["random"], &u, &v)
	if k := u.matrix(t["coupling"], &v, Operator); k != nil {
		p.Coupling = k
	}
	readPlayer(&p.Min, t["min"], &u)
	readPlayer(&p.Max, t["max"], &v)
	p.Coupling = orZero(p.Coupling, u, v)
	return &p
}

// readRandom returns the paper's random problem, or the zero one if r is omitted.
func readRandom(r value, u, v *size) minimax.Problem {
	if !r.given() {
		return minimax.Problem{}
	}
	t := r.table("size", "floor", "seed")
	n, floor := t["size"].required().integer(2, maxRandomSize), t["floor"].number(finite, 0.1)
	seed := t["seed"].integer(0, math.MaxInt32)
	if err := memory.Require(randomBytes(n)); err != nil {
		r.fail("%w", err)
	}
	if !r.given() {
		return minimax.Problem{}
	}
	p, err := minimax.Random(n, floor, uint64(seed))
	if err != nil {
		r.fail("%w", err)
		return p
	}
	rows, columns := p.Coupling.Dims()
	u.agree(t["size"], rows, "rows")
	v.agree(t["size"], columns, "columns")
	return p
}

// readPlayer replaces those terms of p that the file gives.
func readPlayer(p *minimax.Player, v value, n *size) {
	t := v.table("quadratic", "linear", "prox", "block")
	if quadratic := n.matrix(t["quadratic"], n, Operator); quadratic != nil {
		p.Quadratic = quadratic
	}
	if linear := n.vector(t["linear"], finite); linear != nil {
		p.Linear = linear
	}
	n.require(v, "a coupling, a quadratic or a linear term")
	if given := t.proxOrBlocks(n); given != nil {
		p.Prox = given
	}
}

func readInclusion(top value) *inclusion.Problem {
	t := top.table("kind", "matrix", "offset", "prox", "block")
	var n size
	p := &inclusion.Problem{Matrix: n.matrix(t["matrix"], &n, Operator), Offset: n.vector(t["offset"], finite)}
	n.require(top, "a matrix or an offset")
	p.Matrix = orZero(p.Matrix, n, n)
	p.Prox = t.proxOrBlocks(&n)
	return p
}

func readComplementarity(top value) *complementarity.Linear {
	t := top.table("kind", "matrix", "offset", "lower", "upper")
	var n size
	p := &complementarity.Linear{Matrix: n.matrix(t["matrix"], &n, Operator), Offset: n.vector(t["offset"], finite)}
	n.require(top, "a matrix or an offset")
	p.Matrix = orZero(p.Matrix, n, n)
	p.Lower, p.Upper = n.vector(t["lower"], extended), n.vector(t["upper"], extended)

	lower, blamed := p.Lower, t["lower"]
	if lower == nil {
		lower, blamed = []float64{0}, t["upper"]
	}
	if _, err := prox.Prepare(prox.Box(lower, p.Upper), n.n); err != nil {
		blamed.fail("%w", err)
	}
	return p
}
