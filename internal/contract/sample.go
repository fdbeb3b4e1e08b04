package contract

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// Members gives the JSON of members that a sampler could not guess, such as a status that the spec leaves an open string.
// A key is "Schema.member", or "member" for that of any schema. An empty value leaves the member out.
type Members map[string]string

// SampleReply makes up the operation's first success. With emptyLists, as for a page past the first, no array has an item.
func (op *Operation) SampleReply(given Members, emptyLists bool) (status int, contentType string, body []byte) {
	code := slices.Min(slices.Collect(maps.Keys(op.Operation.Responses.Map())))
	status, _ = strconv.Atoi(code) // a spec lists a success, and digits sort before "default"
	content := op.Operation.Responses.Value(code).Value.Content
	if media := content["application/json"]; media != nil {
		s := &sampler{emptyLists: emptyLists, given: given, names: op.schemaNames}
		return status, "application/json", s.value(media.Schema.Value)
	} else if len(content) > 0 {
		return status, "text/plain", []byte("simulation\n")
	}
	return status, "", nil
}

// Sample makes up a value that fits schema and has every member.
func Sample(schema *openapi3.Schema) []byte { return (&sampler{}).value(schema) }

type sampler struct {
	emptyLists bool
	given      Members
	names      map[*openapi3.Schema]string
	inside     []*openapi3.Schema // to end a recursive type
}

// always holds the members that would otherwise make a success a failure, or a list endless.
var always = Members{"error": "", "next_cursor": "", "next_page_token": "", "has_more": "false"}

func (s *sampler) value(schema *openapi3.Schema) []byte {
	if choices := slices.Concat(schema.AllOf, schema.OneOf); len(choices) > 0 {
		return s.value(choices[0].Value)
	}
	switch {
	case len(schema.Enum) > 0:
		first, _ := json.Marshal(schema.Enum[0]) //nolint:errchkjson // it was read from YAML
		return first
	case schema.Type.Is("boolean"):
		return []byte("true")
	case schema.Type.Is("integer"), schema.Type.Is("number"):
		n := min(max(1, *cmp.Or(schema.Min, new(1.0))), *cmp.Or(schema.Max, new(1e9)))
		return strconv.AppendFloat(nil, n, 'f', -1, 64)
	case schema.Type.Is("string"):
		text := map[string]string{"date-time": "2026-01-15T09:00:00Z", "decimal": "1.50"}[schema.Format]
		if text == "" {
			text = "sample" + strings.Repeat("x", max(0, int(schema.MinLength)-len("sample")))
			text = text[:min(uint64(len(text)), *cmp.Or(schema.MaxLength, new(uint64(len(text)))))]
		}
		return strconv.AppendQuote(nil, text)
	case schema.Type.Is("array"):
		if s.emptyLists || slices.Contains(s.inside, schema.Items.Value) {
			return []byte("[]")
		}
		items := slices.Repeat([]string{string(s.value(schema.Items.Value))}, max(1, int(schema.MinItems)))
		return []byte("[" + strings.Join(items, ",") + "]")
	}
	return s.object(schema)
}

func (s *sampler) object(schema *openapi3.Schema) []byte {
	s.inside = append(s.inside, schema)
	defer func() { s.inside = s.inside[:len(s.inside)-1] }()
	var members []string
	for _, name := range slices.Sorted(maps.Keys(schema.Properties)) {
		if text := s.member(schema, name); text != "" {
			members = append(members, strconv.Quote(name)+":"+text)
		}
	}
	if item := schema.AdditionalProperties.Schema; item != nil && len(members) == 0 {
		members = append(members, `"sample":`+string(s.value(item.Value)))
	}
	return []byte("{" + strings.Join(members, ",") + "}")
}

func (s *sampler) member(schema *openapi3.Schema, name string) string {
	if text, ok := s.given[s.names[schema]+"."+name]; ok {
		return text
	}
	for _, members := range []Members{s.given, always} {
		if text, ok := members[name]; ok {
			return text
		}
	}
	return string(s.value(schema.Properties[name].Value))
}
