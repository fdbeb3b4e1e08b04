package contract

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"

	"github.com/countersign/countersign/internal/numeral"
)

// A Violation is the first way in which a request departs from its spec.
type Violation struct{ Field, Reason string }

// Validate checks a request's parameters and body. For a multipart body it returns the form.
func (op *Operation) Validate(r *http.Request, params map[string]string, body []byte) (*multipart.Form, *Violation) {
	var formSchema *openapi3.Schema
	if described := op.Operation.RequestBody; described != nil {
		if media := described.Value.Content["multipart/form-data"]; media != nil {
			formSchema = media.Schema.Value
		}
	}
	r = r.WithContext(r.Context())
	r.Body, r.GetBody = io.NopCloser(bytes.NewReader(body)), nil // the validator would prefer GetBody, which may give other bytes
	err := openapi3filter.ValidateRequest(r.Context(), &openapi3filter.RequestValidationInput{
		Request: r, PathParams: params, Route: &op.Route,
		Options: &openapi3filter.Options{
			AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SkipSettingDefaults: true, ExcludeRequestBody: formSchema != nil,
		},
	})
	switch {
	case err != nil:
		return nil, describe(err)
	case formSchema != nil:
		return readForm(r, body, formSchema)
	}
	return nil, nil
}

// describe leaves out the offending value, which the validator's own text repeats.
func describe(err error) *Violation {
	v := &Violation{Field: "body", Reason: "it cannot be read as its type"}
	var prefix []string
	if request, ok := errors.AsType[*openapi3filter.RequestError](err); ok {
		if request.Parameter != nil {
			v.Field, prefix = request.Parameter.Name, []string{request.Parameter.Name}
		}
		if errors.Is(err, openapi3filter.ErrInvalidRequired) {
			v.Reason = "it is required"
		} else {
			v.Reason = cmp.Or(request.Reason, v.Reason)
		}
	}
	var path []string
	for schema, ok := errors.AsType[*openapi3.SchemaError](err); ok; schema, ok = errors.AsType[*openapi3.SchemaError](schema.Origin) {
		if pointer := schema.JSONPointer(); len(pointer) > len(path) {
			path = pointer
		}
		v.Reason = cmp.Or(schema.Reason, v.Reason)
	}
	v.Field = cmp.Or(strings.Join(append(prefix, path...), "."), v.Field)
	return v
}

// readForm checks a form by hand: the validator reads a file as its own content type says, and a number as text.
func readForm(r *http.Request, body []byte, schema *openapi3.Schema) (*multipart.Form, *Violation) {
	_, header, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // without a boundary the next step fails
	form, err := multipart.NewReader(bytes.NewReader(body), header["boundary"]).ReadForm(int64(len(body)) + 1)
	if err != nil {
		return nil, &Violation{"body", "it must be multipart/form-data"}
	}
	for _, name := range schema.Required {
		if len(form.Value[name])+len(form.File[name]) == 0 {
			return nil, &Violation{name, "it is required"}
		}
	}
	for name, texts := range form.Value {
		field := schema.Properties[name]
		if field == nil || !field.Value.Type.Is("integer") && !field.Value.Type.Is("number") {
			continue
		}
		if _, err := numeral.Check(texts[0], 100, 100); err != nil {
			return nil, &Violation{name, "it must be a number"}
		}
	}
	return form, nil
}

// UnknownMembers returns the top-level members of a JSON body, or of its items, that the spec does not name.
func (op *Operation) UnknownMembers(body []byte) (names []string) {
	described := op.Operation.RequestBody
	if described == nil || described.Value.Content["application/json"] == nil {
		return nil
	}
	schema, objects := described.Value.Content["application/json"].Schema.Value, make([]map[string]json.RawMessage, 1)
	if schema.Type.Is("array") {
		schema = schema.Items.Value
		_ = json.Unmarshal(body, &objects) // Validate reports a body of another shape
	} else {
		_ = json.Unmarshal(body, &objects[0])
	}
	for _, object := range objects {
		for name := range object {
			if len(schema.Properties) > 0 && schema.Properties[name] == nil {
				names = append(names, name)
			}
		}
	}
	return names
}
