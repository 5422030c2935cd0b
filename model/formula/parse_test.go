package formula

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/extragrad/extragrad/internal/expr"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// evaluate returns the value of a formula at x = 3, y = 4 with cost = 2.
func evaluate(source string) (float64, error) {
	names, err := newScope(map[string]float64{"cost": 2}, []Variable{{Name: "x"}, {Name: "y"}})
	if err != nil {
		return 0, err
	}
	node, err := parse(source, names)
	if err != nil {
		return 0, err
	}
	var value [1]float64
	expr.NewEvaluator(names.Graph(node)).Values(value[:], []float64{3, 4})
	return value[0], nil
}

var values = map[string]float64{
	"1/2": 0.5, "7 - 2 - 1": 4, "8/2/2": 2, "1 + 2*3": 7, "(1 + 2)*3": 9, "cost*x - y": 2,
	"-x^2": -9, "(-x)^2": 9, "2^3^2": 512, "2**3**2": 512, "2^-1": 0.5, "2^-1*4": 2, "-2^-2": -0.25,
	"x*-y": -12, "x - -y": 7, "+x": 3, "x^2/3": 3, "1/2*y": 2,
	"010": 10, ".5": 0.5, "5.": 5, "1e3": 1000, "2.5E-1": 0.25, "1e+2+1": 101, "2*e-1": 2*math.E - 1,
	"100000000000000000000": 1e20, "4294967296*4294967296": 0x1p64,
	"−x × 2 ÷ y · 2": -3, "y – x": 1, " x\n+\ty\u00a0": 7, "pi": math.Pi, "π": math.Pi,
	"abs(-x)": 3, "min(x, y)": 3, "max(x, 9, y)": 9, "min(5, y, 7, x + 3)": 4, "1 + max(min(x, y), 2)*2": 7,
	"sqrt (y)": 2, "cbrt(-8)": -2, "pow(x, 2)": 9, "hypot(x, y)": 5, "-sqrt(y)^2": -4,
	"exp(1)": math.E, "expm1(1)": math.E - 1, "log(e)": 1, "ln(e^2)": 2, "log2(y)": 2, "log10(1000)": 3,
	"log1p(1)": math.Ln2, "erf(1)": 0.8427007929497149,
	"sin(pi/6)": 0.5, "cos(pi/3)": 0.5, "tan(pi/4)": 1, "asin(1)": math.Pi / 2, "acos(-1)": math.Pi,
	"atan(1)": math.Pi / 4, "atan2(1, 0)": math.Pi / 2, "sinh(log(2))": 0.75, "cosh(log(2))": 1.25, "tanh(log(2))": 0.6,
}

func TestValues(t *testing.T) {
	for source, want := range values {
		if got, err := evaluate(source); err != nil || !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
			t.Errorf("%q = %v, %v; want %v", source, got, err, want)
		}
	}
	for _, source := range []string{"log(-1)", "max(sqrt(-1), 1/0)", "min(0, 0/0)", "(-8)^(1/3)"} {
		if got, err := evaluate(source); err != nil || !math.IsNaN(got) {
			t.Errorf("%q = %v, %v; want NaN", source, got, err)
		}
	}
}

var faults = map[string]string{
	" ":            "the formula is empty",
	"x + cots":     `column 5 of the formula: unknown name "cots"; did you mean "cost"?`,
	"π − X":        `column 5 of the formula: unknown name "X"; did you mean "x"?`,
	"x +\n  price": `line 2, column 3 of the formula: unknown name "price"`,
	"sqr(x)":       `column 1 of the formula: unknown function "sqr"; did you mean "sqrt"?`,
	"len(x)":       `unknown function "len"`,
	"x(1 + y)":     `"x" is not a function`,
	"sin x":        `"sin" is a function`,
	"2x":           `column 2 of the formula: expected an operator, found "x"; to multiply, write *`,
	"2e":           `found "e"`,
	"0x10":         `found "x10"`,
	"1.2.3":        `found ".3"`,
	"1,5":          "decimals are written with a point",
	"x = y":        "write one side minus the other",
	"x +":          "column 4 of the formula: expected a number, a name or a parenthesis, found the end",
	"2*(x + (y)":   "column 3 of the formula: this parenthesis is never closed",
	"x)":           `found ")"`,
	"(x y)":        `expected an operator or a closing parenthesis, found "y"`,
	"x // 2":       `column 4 of the formula: expected a number`,
	"x % 2":        `found "%"`,
	"x²":           `found "²"`,
	`"x"`:          "column 1",
	"x[0]":         `found "["`,
	"\xff":         "column 1",
	"1e999":        "too large",
	"exp()":        `found ")"`,
	"exp(x, y)":    "exp takes one argument, not 2",
	"pow(x)":       "pow takes two arguments, not 1",
	"pow(x, y, 1)": "pow takes two arguments, not 3",
	"max(x)":       "max takes two or more arguments, not 1",
}

func TestFaults(t *testing.T) {
	for source, want := range faults {
		if _, err := evaluate(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", source, err, want)
		}
	}
}

func TestNesting(t *testing.T) {
	for _, c := range []struct{ open, close string }{{"(", ")"}, {"--", ""}, {"abs(", ")"}, {"", "^1"}, {"0+(", ")"}} {
		nested := func(depth int) string { return strings.Repeat(c.open, depth) + "x" + strings.Repeat(c.close, depth) }
		if got, err := evaluate(nested(text.MaxDepth / 2)); got != 3 || err != nil {
			t.Errorf("%q within the limit: got %v, %v", c, got, err)
		}
		if _, err := evaluate(nested(1_000_000)); err == nil || !strings.Contains(err.Error(), "nested more than") {
			t.Errorf("%q a million deep: got error %v", c, err)
		}
	}
}

func TestLengthIsNotDepth(t *testing.T) {
	const terms = 100_000
	if got, err := evaluate("0" + strings.Repeat(" + cost*x", terms)); got != 6*terms || err != nil {
		t.Errorf("long sum: got %v, %v", got, err)
	}
	if got, err := evaluate("max(y" + strings.Repeat(", x", terms) + ")"); got != 4 || err != nil {
		t.Errorf("long max: got %v, %v", got, err)
	}
}

// drawFormula returns a formula with no more parentheses than it needs, its value,
// and how tightly it binds: 1 for a sum, 2 a product, 3 a sign or power, 4 an operand.
func drawFormula(t *rapid.T, depth int) (source string, value float64, binds int) {
	part := func(least int) (string, float64) {
		source, value, binds := drawFormula(t, depth-1)
		if binds < least {
			source = "(" + source + ")"
		}
		return source, value
	}
	infix := func(op string, binds, left, right int, f func(a, b float64) float64) (string, float64, int) {
		s, a := part(left)
		r, b := part(right)
		return s + op + r, f(a, b), binds
	}
	switch rapid.IntRange(0, min(6, 6*depth)).Draw(t, "kind") {
	case 1:
		return infix("+", 1, 1, 2, func(a, b float64) float64 { return a + b })
	case 2:
		return infix("-", 1, 1, 2, func(a, b float64) float64 { return a - b })
	case 3:
		return infix("*", 2, 2, 3, func(a, b float64) float64 { return a * b })
	case 4:
		return infix("/", 2, 2, 3, func(a, b float64) float64 { return a / b })
	case 5:
		return infix("^", 3, 4, 3, math.Pow)
	case 6:
		source, value = part(3)
		return "-" + source, -value, 3
	}
	value = math.Abs(rapid.Float64Range(0, 5).Draw(t, "number"))
	return strconv.FormatFloat(value, 'g', -1, 64), value, 4
}

func TestPrecedence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source, want, _ := drawFormula(t, 5)
		if got, err := evaluate(source); err != nil || !same(got, want) {
			t.Fatalf("%q = %v, %v; want %v", source, got, err, want)
		}
	})
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func FuzzParse(f *testing.F) {
	for source := range values {
		f.Add(source)
	}
	for source := range faults {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		value, err := evaluate(source)
		if err != nil || len(source) >= text.MaxDepth-2 {
			return
		}
		if got, err := evaluate("-(" + source + ")"); err != nil || !same(got, -value) {
			t.Errorf("%q = %v, but its negative is %v, %v", source, value, got, err)
		}
	})
}
