package contract

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// The places of a Field.
const (
	InPath  = openapi3.ParameterInPath
	InQuery = openapi3.ParameterInQuery
	InBody  = "body" // a top-level member of a JSON body
	InForm  = "form" // a part of a multipart body
)

// A Field is one named input of an operation.
type Field struct {
	Name, In    string
	Required    bool
	Nullable    bool
	Description string
	Schema      *openapi3.Schema
}

// Fields lists the path and query parameters, and then the body's members, the required ones first.
func (op *Operation) Fields() []Field {
	var fields []Field
	for _, ref := range slices.Concat(op.PathItem.Parameters, op.Operation.Parameters) {
		if p := ref.Value; p.In == InPath || p.In == InQuery {
			fields = append(fields, Field{Name: p.Name, In: p.In, Required: p.Required, Description: p.Description, Schema: Unwrap(p.Schema.Value)})
		}
	}
	body, in := op.Body()
	if body == nil {
		return fields
	}
	for _, required := range []bool{true, false} {
		for _, name := range slices.Sorted(maps.Keys(body.Properties)) {
			if member := body.Properties[name]; slices.Contains(body.Required, name) == required {
				field := Field{Name: name, In: in, Required: required, Nullable: member.Value.Nullable, Schema: Unwrap(member.Value)}
				if member.Ref == "" { // a shared schema describes its type, not this member
					field.Description = member.Value.Description
				}
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// Body returns the schema of the request's body, or nil if it has none, and InBody or InForm.
func (op *Operation) Body() (*openapi3.Schema, string) {
	if body := op.Operation.RequestBody; body != nil {
		if media := body.Value.Content["application/json"]; media != nil {
			return Unwrap(media.Schema.Value), InBody
		}
		if media := body.Value.Content["multipart/form-data"]; media != nil {
			return Unwrap(media.Schema.Value), InForm
		}
	}
	return nil, ""
}

// Reply returns the schema of the first success, or nil if that is not JSON.
func (op *Operation) Reply() *openapi3.Schema {
	first := op.Operation.Responses.Value(slices.Min(slices.Collect(maps.Keys(op.Operation.Responses.Map()))))
	if media := first.Value.Content["application/json"]; media != nil && media.Schema != nil {
		return media.Schema.Value
	}
	return nil
}

// A Result is an operation's x-result: the Go type of what is inside the provider's envelope, and the member that may wrap it there.
type Result struct{ Type, Member string }

// Result returns the zero Result if the reply has no envelope.
func (op *Operation) Result() (r Result) {
	settings, _ := op.Operation.Extensions["x-result"].(map[string]any)
	r.Type, _ = settings["type"].(string)
	r.Member, _ = settings["member"].(string)
	return r
}

// Pager returns the pager and the page size of the operation's x-iterator. The name is empty if it has no pages.
func (op *Operation) Pager() (name string, size int) {
	settings, _ := op.Operation.Extensions["x-iterator"].(map[string]any)
	name, _ = settings["pager"].(string)
	number, _ := settings["size"].(float64)
	return name, int(number)
}

// Unwrap returns the schema inside an allOf of one, which is how OpenAPI 3.0 puts a remark on a reference.
func Unwrap(schema *openapi3.Schema) *openapi3.Schema {
	for len(schema.AllOf) == 1 {
		schema = schema.AllOf[0].Value
	}
	return schema
}

// Types returns the JSON types that a schema allows, null aside. None means any.
func Types(schema *openapi3.Schema) []string {
	schema = Unwrap(schema)
	types := slices.Clone(schema.Type.Slice())
	for _, choice := range schema.OneOf {
		types = append(types, Types(choice.Value)...)
	}
	return types
}

// TypeName describes a schema's type in a few words, such as "array of string".
func TypeName(schema *openapi3.Schema) string {
	switch schema = Unwrap(schema); {
	case schema.Items != nil:
		return "array of " + TypeName(schema.Items.Value)
	case schema.Format == "binary":
		return "file"
	case schema.Format == "decimal", schema.Format == "date-time", schema.Format == "date":
		return schema.Format
	}
	return cmp.Or(strings.Join(Types(schema), " or "), "any")
}
