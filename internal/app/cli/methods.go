package cli

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/method"
)

const autoMethod = "auto"

// namedMethods are those that --method offers besides auto. The exported fields of
// each, in lower case, are the names that --set knows.
var namedMethods = []struct {
	name string
	zero method.Method
}{
	{"geag", method.GEAG{}},
	{"gfeg", method.GFEG{}},
	{"gfeg+", method.GFEGPlus{}},
	{"gaeg", method.GAEG{}},
	{"gaeg+", method.GAEGPlus{}},
	{"eg", method.Extragradient{}},
	{"popov", method.Popov{}},
	{"fbf", method.FBF{}},
	{"frb", method.FRB{}},
	{"pdhg", method.PrimalDual{}},
}

// directions is indexed by method.Direction.
var directions = []string{method.Current.String(), method.Past.String(), method.General.String()}

func methodNames() []string {
	names := []string{autoMethod}
	for _, m := range namedMethods {
		names = append(names, m.name)
	}
	return names
}

// A methodChoice is a method whose parameters the command line may still change.
type methodChoice struct {
	name           string
	fields         reflect.Value // of the method's struct; not valid for auto
	lipschitz, rho float64
}

func newMethodChoice(name string) *methodChoice {
	c := &methodChoice{name: name}
	for _, m := range namedMethods {
		if m.name == name {
			c.fields = reflect.New(reflect.TypeOf(m.zero)).Elem()
		}
	}
	return c
}

// direct sets the direction, and reports whether the method has one.
func (c *methodChoice) direct(direction string) bool {
	if !c.fields.IsValid() || !c.fields.FieldByName("Direction").IsValid() {
		return false
	}
	c.fields.FieldByName("Direction").SetInt(int64(slices.Index(directions, direction)))
	return true
}

// parameters returns a pointer to each parameter, by its name.
func (c *methodChoice) parameters() map[string]any {
	if !c.fields.IsValid() {
		return nil
	}
	parameters := map[string]any{"lipschitz": &c.lipschitz, "rho": &c.rho}
	for _, field := range reflect.VisibleFields(c.fields.Type()) {
		if !field.IsExported() {
			continue
		}
		switch pointer := c.fields.FieldByIndex(field.Index).Addr().Interface(); pointer.(type) {
		case *float64, **float64, *bool:
			parameters[strings.ToLower(field.Name)] = pointer
		}
	}
	return parameters
}

// assign parses a value into one of the pointers from parameters.
func assign(parameter any, value string) error {
	if flag, ok := parameter.(*bool); ok {
		on, err := strconv.ParseBool(strings.ToLower(value))
		if err != nil {
			return fmt.Errorf("%s is neither true nor false", text.Quote(value))
		}
		*flag = on
		return nil
	}
	x, err := text.Number(value)
	switch parameter := parameter.(type) {
	case **float64:
		*parameter = &x
	case *float64:
		*parameter = x
	}
	return err
}

// method returns nil for auto.
func (c *methodChoice) method() method.Method {
	if !c.fields.IsValid() {
		return nil
	}
	m := c.fields.Interface().(method.Method)
	if c.lipschitz != 0 || c.rho != 0 {
		m = method.WithConstants(m, c.lipschitz, c.rho)
	}
	return m
}
