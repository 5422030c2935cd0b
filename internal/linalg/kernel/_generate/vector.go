package main

// chains is how many accumulators a reduction keeps, to hide the latency of each.
const chains = 4

// bodies emits each loop. The twin of the same name says what it computes.
var bodies = map[string]func(*function){
	"scale":    combination("ax"),
	"combine2": combination("ax", "by"),
	"combine3": combination("ax", "by", "cz"),
	"combine4": combination("ax", "by", "cz", "dw"),
	"scaledDifference": elementwise(func(f *function) vector {
		return f.mul(f.scalars["a"], f.sub(f.at("x"), f.at("y")))
	}),
	"addConstant": elementwise(func(f *function) vector { return f.add(f.at("x"), f.scalars["c"]) }),
	"multiply":    elementwise(func(f *function) vector { return f.mul(f.at("x"), f.at("y")) }),
	"subtractProduct": elementwise(func(f *function) vector {
		return f.sub(f.at("x"), f.mul(f.mul(f.scalars["a"], f.at("w")), f.at("y")))
	}),
	"clamp":        elementwise(clamp),
	"positivePart": positivePart,
	"narrow":       narrow,

	"dot":              summed(func(f *function, sum vector) { f.addProduct(sum, f.at("x"), f.at("y")) }),
	"total":            summed(func(f *function, sum vector) { f.addTo(sum, f.at("x")) }),
	"sumSquares":       summed(addSquare),
	"sumAbove":         sumAbove,
	"sumAboveWeighted": sumAboveWeighted,
	"countZeros":       countZeros,
	"maxAbs":           maxAbs,
	"maxScaled":        maxScaled,

	"dotRows":       func(f *function) { rowProducts(f, true, false) },
	"addRows":       func(f *function) { rowProducts(f, false, true) },
	"dotAddRows":    func(f *function) { rowProducts(f, true, true) },
	"summariseRows": summariseRows,
	"absSumRow":     absSumRow,
	"absMaxRow":     absMaxRow,
	"asymmetry":     asymmetry,

	"packStrip":     packStrip,
	"subtractTiles": subtractTiles,
	"subtractRows":  subtractRows,
	"addAbsProduct": addAbsProduct,

	"dotSparse": dotSparse,
	"addSparse": addSparse,
}

func elementwise(value func(*function) vector) func(*function) {
	return func(f *function) {
		f.each(1, func(int) { f.set("dst", value(f)) })
	}
}

// combination sums terms that each name a scalar and a slice. It does not fuse
// the operations: memory sets the pace, and equal terms then cancel exactly.
func combination(terms ...string) func(*function) {
	return elementwise(func(f *function) vector {
		product := func(term string) vector { return f.mul(f.scalars[term[:1]], f.at(term[1:])) }
		sum := product(terms[0])
		for _, term := range terms[1:] {
			f.addTo(sum, product(term))
		}
		return sum
	})
}

func clamp(f *function) vector {
	x, lower, upper := f.at("x"), f.at("lower"), f.at("upper")
	f.replace(x, f.compare(x, atMost, lower), lower)
	f.replace(x, f.compare(x, above, upper), upper)
	return x
}

func positivePart(f *function) {
	zero := f.zero()
	f.each(1, func(int) {
		x := f.sub(f.at("x"), f.scalars["t"])
		f.replace(x, f.compare(x, atMost, zero), zero)
		f.set("dst", x)
	})
}

func narrow(f *function) {
	largest, abs := f.zero(), f.abs()
	f.each(1, func(int) {
		x := f.at("x")
		f.setSingle("dst", f.mul(f.scalars["a"], x))
		f.raiseFinite(largest, abs(x))
	})
	f.result(0, f.fold(f.raiseFinite, largest))
}

func summed(addTerm func(f *function, sum vector)) func(*function) {
	return func(f *function) {
		sums := several(chains, f.zero)
		f.each(chains, func(turn int) { addTerm(f, sums[turn]) })
		f.result(0, f.fold(f.addTo, sums...))
	}
}

func addSquare(f *function, sum vector) {
	x := f.at("x")
	f.addProduct(x, f.scalars["b"], f.at("y"))
	f.addProduct(sum, x, x)
}

func sumAbove(f *function) {
	t, one := f.scalars["t"], f.one()
	sumsWhere(f, func() (x, level, weight vector) { return f.padded(f.at("x"), t), t, one })
}

func sumAboveWeighted(f *function) {
	sumsWhere(f, func() (x, level, weight vector) {
		w := f.at("w")
		return f.at("x"), f.mul(f.scalars["t"], w), w
	})
}

// sumsWhere returns the sums of x and of its weight where x is above the level.
func sumsWhere(f *function, term func() (x, level, weight vector)) {
	sums, weights := several(chains/2, f.zero), several(chains/2, f.zero)
	f.each(len(sums), func(turn int) {
		x, level, weight := term()
		where := f.compare(x, above, level)
		f.addTo(sums[turn], f.only(where, x))
		f.addTo(weights[turn], f.only(where, weight))
	})
	f.result(0, f.fold(f.addTo, sums...))
	f.result(1, f.fold(f.addTo, weights...))
}

func countZeros(f *function) {
	zero, one := f.zero(), f.one()
	summed(func(f *function, count vector) {
		f.addTo(count, f.only(f.compare(f.padded(f.at("x"), one), equal, zero), one))
	})(f)
}

func maxAbs(f *function) {
	largest, abs := several(chains, f.zero), f.abs()
	f.each(chains, func(turn int) { f.raise(largest[turn], abs(f.at("x"))) })
	f.result(0, f.fold(f.raise, largest...))
}

func maxScaled(f *function) {
	floor := f.scalars["floor"]
	largest := several(chains, func() vector { return f.copy(floor) })
	f.each(chains, func(turn int) { f.raise(largest[turn], f.padded(f.mul(f.scalars["a"], f.at("x")), floor)) })
	f.result(0, f.fold(f.raise, largest...))
}
