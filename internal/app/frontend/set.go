package frontend

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// The prefixes with which --set tells apart a method's parameter and a formula
// model's of the same name.
const (
	methodPrefix = "method."
	modelPrefix  = "model."
)

// Set gives each NAME=VALUE of --set to the model's parameter of that
// name, or else to every method that has one.
func (in *Input) Set(settings []string, methods ...*Method) error {
	for _, setting := range settings {
		if err := applySetting(setting, in.parameters, methods); err != nil {
			return Usagef("--set %s: %w", setting, err)
		}
	}
	return nil
}

// SetParameters changes parameters of a formula model.
func (in *Input) SetParameters(values map[string]float64) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, ok := in.parameters[name]; !ok {
			return fmt.Errorf("%s: there is no parameter %s; %s", in.Name(), text.Quote(name),
				cmp.Or(knownNames(in.parameters, nil), "only a model by formula has parameters"))
		}
		in.parameters[name] = values[name]
	}
	return nil
}

func applySetting(setting string, model map[string]float64, methods []*Method) (err error) {
	name, value, ok := strings.Cut(setting, "=")
	if !ok {
		return errors.New("want NAME=VALUE")
	}
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)

	var targets []any
	for _, m := range methods {
		if parameter, ok := m.parameters()[strings.TrimPrefix(strings.ToLower(name), methodPrefix)]; ok {
			targets = append(targets, parameter)
		}
	}
	modelName := strings.TrimPrefix(name, modelPrefix)
	_, inModel := model[modelName]
	switch {
	case inModel && len(targets) > 0:
		return fmt.Errorf("both the model and the method have this parameter; write %s%s or %s%s", modelPrefix, name, methodPrefix, name)
	case inModel:
		model[modelName], err = text.Number(value)
	case len(targets) == 0:
		return fmt.Errorf("unknown name; %s", knownNames(model, methods))
	}
	for _, target := range targets {
		err = assign(target, value)
	}
	return err
}

func knownNames(model map[string]float64, methods []*Method) string {
	var lists []string
	list := func(owner string, names []string) {
		if len(names) == 0 {
			names = []string{"no parameters"}
		}
		lists = append(lists, owner+" has "+strings.Join(names, ", "))
	}
	if model != nil {
		list("the model", slices.Sorted(maps.Keys(model)))
	}
	for _, m := range methods {
		list("method "+m.Name, slices.Sorted(maps.Keys(m.parameters())))
	}
	return strings.Join(lists, "; ")
}
