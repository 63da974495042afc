package compat

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
)

// describer writes a line for each thing that a caller of one package can rely on.
// The lines leave out the names of parameters, which callers cannot see.
type describer struct {
	pkg   *types.Package
	lines []string
}

func describePackage(pkg *types.Package) []string {
	d := &describer{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			d.addObject(object)
		}
	}
	return d.lines
}

func (d *describer) add(format string, args ...any) {
	d.lines = append(d.lines, fmt.Sprintf(format, args...))
}

func (d *describer) addObject(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		d.add("const %s %s = %s", object.Name(), d.typeText(object.Type()), object.Val().ExactString())
	case *types.Var:
		d.add("var %s %s", object.Name(), d.typeText(object.Type()))
	case *types.Func:
		signature := object.Signature()
		d.add("func %s%s%s", object.Name(), d.typeParamsText(signature.TypeParams()), d.signatureText(signature))
	case *types.TypeName:
		d.addType(object.Name(), object.Type())
	}
}

func (d *describer) addType(name string, t types.Type) {
	declared := name
	if named, ok := t.(*types.Named); ok {
		declared += d.typeParamsText(named.TypeParams())
	}
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		// One line holds every method, since adding one breaks those who implement it.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+d.signatureText(method.Signature()))
		}
		d.add("type %s interface { %s }", declared, strings.Join(methods, "; "))
		return
	case *types.Struct:
		d.add("type %s struct", declared)
		if types.Comparable(t) {
			d.add("type %s is comparable", name)
		}
		d.addFields(name, underlying)
	default:
		d.add("type %s %s", declared, d.typeText(underlying))
	}
	d.addMethods(name, t)
}

// addFields includes the fields that an unexported embedded struct promotes.
func (d *describer) addFields(owner string, fields *types.Struct) {
	for i := range fields.NumFields() {
		field := fields.Field(i)
		if !field.Exported() {
			if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
				d.addFields(owner, inner)
			}
			continue
		}
		text := d.typeText(field.Type())
		if field.Embedded() {
			text += " embedded"
		}
		if tag, ok := reflect.StructTag(fields.Tag(i)).Lookup("json"); ok {
			text += fmt.Sprintf(" json:%q", tag)
		}
		d.add("field %s.%s %s", owner, field.Name(), text)
	}
}

// addMethods includes promoted methods.
func (d *describer) addMethods(owner string, t types.Type) {
	ofValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method := selection.Obj().(*types.Func)
		if !method.Exported() {
			continue
		}
		receiver := owner
		if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + owner
		}
		d.add("method (%s) %s%s", receiver, method.Name(), d.signatureText(method.Signature()))
	}
}

func (d *describer) typeText(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok {
		return "func" + d.signatureText(signature)
	}
	return types.TypeString(t, func(other *types.Package) string {
		if other == d.pkg {
			return ""
		}
		return strings.TrimPrefix(other.Path(), module)
	})
}

// signatureText returns, for example, "(int, ...string) (bool, error)".
func (d *describer) signatureText(signature *types.Signature) string {
	params := d.tupleTexts(signature.Params())
	if signature.Variadic() {
		last := len(params) - 1
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"

	results := d.tupleTexts(signature.Results())
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	default:
		return text + " (" + strings.Join(results, ", ") + ")"
	}
}

func (d *describer) tupleTexts(tuple *types.Tuple) []string {
	var texts []string
	for variable := range tuple.Variables() {
		texts = append(texts, d.typeText(variable.Type()))
	}
	return texts
}

// typeParamsText returns, for example, "[T any]". It is empty if there are none.
func (d *describer) typeParamsText(params *types.TypeParamList) string {
	var texts []string
	for param := range params.TypeParams() {
		texts = append(texts, param.Obj().Name()+" "+d.typeText(param.Constraint()))
	}
	if len(texts) == 0 {
		return ""
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
