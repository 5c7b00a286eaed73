package schema

import (
	"errors"
	"fmt"
	"slices"
)

// Validate checks that a schema from a file has every part that its kinds call for.
func (s *Schema) Validate() error {
	if len(s.Variables) == 0 {
		return errors.New("the schema has no variables")
	}
	for _, action := range s.Actions {
		if (action.Result() != nil) != (s.ResultName() != "") {
			return errors.New("only some actions have a result")
		}
	}
	for _, field := range s.Fields() {
		if err := field.Type.validate(); err != nil {
			return fmt.Errorf("the type of %q: %w", field.Name, err)
		}
	}
	return nil
}

func (t *Type) validate() error {
	if t == nil {
		return errors.New("a type is missing")
	}
	complete := false
	switch t.Kind {
	case Bool, Int, String, Enum, Record, Tuple, Generic:
		complete = true
	case Set, Sequence, Maybe:
		complete = t.Elem != nil
	case Map:
		complete = t.Key != nil && t.Elem != nil
	case Optional:
		complete = t.Elem != nil && t.None != nil
	case Union:
		complete = len(t.Variants) > 0 && !slices.ContainsFunc(t.Variants, func(v Variant) bool {
			return v.Type == nil || slices.Contains([]Kind{Optional, Maybe, Union, Generic}, v.Type.Kind)
		})
	}
	if !complete {
		return fmt.Errorf("%q is unknown or incomplete", t.Kind)
	}
	for _, part := range t.Parts() {
		if err := (*part).validate(); err != nil {
			return err
		}
	}
	return nil
}
