package schema

import (
	"reflect"
	"slices"
)

// FirstDifference says how two schemas with different hashes differ.
func (s *Schema) FirstDifference(other *Schema) string {
	ours, theirs := s.declarations(), other.declarations()
	for _, d := range slices.Concat(ours, theirs) {
		hasName := func(e declaration) bool { return e.name == d.name }
		i, j := slices.IndexFunc(ours, hasName), slices.IndexFunc(theirs, hasName)
		if i < 0 || j < 0 {
			return "only one has the " + d.name
		}
		if !reflect.DeepEqual(ours[i].fields, theirs[j].fields) {
			return "they type the " + d.name + " differently (a type can depend on the config unless TypeOK or ASSUME gives it)"
		}
	}
	return "they are in another order"
}

type declaration struct {
	name   string
	fields []Field
}

func (s *Schema) declarations() (all []declaration) {
	for _, variable := range s.Variables {
		all = append(all, declaration{"variable " + variable.Name, []Field{variable}})
	}
	for _, constant := range s.Constants {
		all = append(all, declaration{"constant " + constant.Name, []Field{constant}})
	}
	for _, action := range s.Actions {
		all = append(all, declaration{"action " + action.Name, action.Parameters})
	}
	return all
}
