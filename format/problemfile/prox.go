package problemfile

import (
	"context"
	"maps"
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/prox"
)

// A recipe builds a prox on n coordinates from the table that names it.
type recipe struct {
	parameters []string
	build      func(t table, n *size) prox.Prox
}

func plain(build func() prox.Prox) recipe {
	return recipe{nil, func(table, *size) prox.Prox { return build() }}
}

// scaled is the recipe of a prox with one parameter, which is 1 if omitted.
func scaled(parameter string, build func(float64) prox.Prox) recipe {
	return recipe{[]string{parameter}, func(t table, _ *size) prox.Prox {
		return build(t[parameter].number(finite, 1))
	}}
}

func catalogue() map[string]recipe {
	return map[string]recipe{
		"zero":              plain(prox.Zero),
		"free":              plain(prox.Zero),
		"nonnegative":       plain(prox.Nonnegative),
		"second-order-cone": plain(prox.SecondOrderCone),
		"semidefinite-cone": plain(prox.SemidefiniteCone),
		"simplex":           scaled("total", prox.Simplex),
		"l1-ball":           scaled("radius", prox.L1Ball),
		"l2-ball":           scaled("radius", prox.L2Ball),
		"l1":                scaled("weight", prox.L1),
		"l2":                scaled("weight", prox.L2),
		"hinge":             scaled("weight", prox.Hinge),
		"box": {[]string{"lower", "upper"}, func(t table, n *size) prox.Prox {
			return prox.Box(n.vector(t["lower"], extended), n.vector(t["upper"], extended))
		}},
		"halfspace": {[]string{"normal", "offset"}, func(t table, n *size) prox.Prox {
			return prox.Halfspace(n.vector(t["normal"].required(), finite), t["offset"].number(finite, 0))
		}},
		"affine-set": {[]string{"matrix", "offset"}, affineSet},
		"group-l2":   {[]string{"weight", "sizes"}, groupL2},
		"elastic-net": {[]string{"l1", "l2"}, func(t table, _ *size) prox.Prox {
			return prox.ElasticNet(t["l1"].number(finite, 0), t["l2"].number(finite, 0))
		}},
		"linear": {[]string{"matrix"}, func(t table, n *size) prox.Prox {
			return prox.Linear(n.matrix(t["matrix"].required(), n, Data))
		}},
		"conjugate": {[]string{"of"}, func(t table, n *size) prox.Prox {
			return prox.Conjugate(t["of"].required().prox(n))
		}},
		"shift": {[]string{"of", "by"}, func(t table, n *size) prox.Prox {
			return prox.Shift(t["of"].required().prox(n), n.vector(t["by"].required(), finite))
		}},
		"blocks": {[]string{"block"}, func(t table, n *size) prox.Prox {
			return t["block"].required().blocks(n)
		}},
	}
}

func affineSet(t table, n *size) prox.Prox {
	var equations size
	a := equations.matrix(t["matrix"].required(), n, Data)
	b := equations.vector(t["offset"], finite)
	if b == nil {
		b = make([]float64, equations.n)
	}
	return prox.AffineSet(a, b)
}

func groupL2(t table, n *size) prox.Prox {
	var sizes []int
	for i, raw := range t["sizes"].required().items("an array of whole numbers") {
		sizes = append(sizes, t["sizes"].at(i+1, raw).integer(1, n.n))
	}
	return prox.GroupL2(t["weight"].number(finite, 1), sizes)
}

// prox reads a name, or a table of a name and parameters. It is nil if v is omitted.
func (v value) prox(n *size) prox.Prox {
	if !v.given() {
		return nil
	}
	name, parameters := v, value{place: v.place, doc: v.doc}
	if _, ok := v.raw.(*branch); ok {
		name, parameters = v.lookup("name"), v
	}
	recipes := catalogue()
	chosen, ok := recipes[name.keyword(slices.Sorted(maps.Keys(recipes)))]
	if !ok {
		return nil
	}
	p := chosen.build(parameters.table(append([]string{"name"}, chosen.parameters...)...), n)
	if !v.given() {
		return nil
	}
	// Solve would find an empty set too, but could not say on which line. A large
	// matrix is left to it all the same, since it has the time limit.
	ended, end := context.WithCancel(context.Background())
	end()
	if _, err := prox.Prepare(structure.WithContext(ended, p), n.n); err != nil {
		v.fail("%w", err)
	}
	return p
}

// blocks reads an array of tables that cut n coordinates into runs. The last may
// omit its size, and then takes the rest.
func (v value) blocks(n *size) prox.Prox {
	var blocks []prox.Block
	members, left := v.list(), n.n
	for i, member := range members {
		t := member.table("size", "prox")
		own := size{left, "what is left of " + n.from}
		if t["size"].raw != nil || i < len(members)-1 {
			own = size{t["size"].required().integer(1, text.MaxDimension), t["size"].place.String()}
		}
		if own.n > left || left == 0 {
			member.fail("the blocks cover more than the %d variables that %s calls for", n.n, n.from)
		}
		left -= own.n
		blocks = append(blocks, prox.Block{Size: own.n, Prox: t["prox"].prox(&own)})
	}
	if left > 0 {
		v.fail("the blocks cover %d variables, but %s calls for %d; a block without a prox leaves the rest free", n.n-left, n.from, n.n)
	}
	return prox.Blocks(blocks...)
}

// proxOrBlocks reads T from a table with the keys prox and block.
func (t table) proxOrBlocks(n *size) prox.Prox {
	if !t["block"].given() {
		return t["prox"].prox(n)
	}
	if t["prox"].given() {
		t["prox"].fail("give one prox or a list of blocks, not both")
	}
	return t["block"].blocks(n)
}
