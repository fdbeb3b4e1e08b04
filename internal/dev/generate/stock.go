package main

import (
	"go/format"
	"regexp"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// amendStock edits oapi-codegen's own client, and returns any other code as it is. Edits are far shorter than a copy of
// the stock templates, and keep their later fixes. Should one cease to match, a test in providers/ fails.
func amendStock(code string, spec *openapi3.T) (string, error) {
	if !strings.Contains(code, "type ClientInterface interface") {
		return code, nil
	}
	var added, arrayBody, optionalBody []string
	for _, item := range spec.Paths.Map() {
		for _, op := range item.Operations() {
			if op.Extensions["x-added"] != nil {
				added = append(added, op.OperationID)
			}
			if op.RequestBody == nil {
				continue
			}
			switch media := op.RequestBody.Value.Content["application/json"]; {
			case media == nil || media.Schema == nil:
			case media.Schema.Value.Type.Is("array"):
				arrayBody = append(arrayBody, op.OperationID)
			case !op.RequestBody.Value.Required:
				optionalBody = append(optionalBody, op.OperationID)
			}
		}
	}
	edit := func(pattern, with string) { code = regexp.MustCompile(`(?m)`+pattern).ReplaceAllString(code, with) }

	// A new method would break every mock of a released interface. ClientWithResponses calls through one, so it goes
	// without too. Client keeps its method, and the functions that build the request and parse the reply stay.
	method := anyOf(added) + `(?:WithBody)?(?:WithResponse)?\(`
	edit(`(?:^\t//.*\n)*^\t`+method+`.*\n`, "")
	edit(`(?:^//.*\n)*^func \(c \*ClientWithResponses\) `+method+`(?s:.*?)^}\n`, "")

	// The rest make it send what the typed methods do. A space is %20, which every server reads as one.
	edit(`strings\.Join\(rawQueryFragments, "&"\)`, `strings.ReplaceAll($0, "+", "%20")`)
	// An empty list is no filter.
	edit(`if (params\.\w+) != nil \{(\s+if queryFrag.*Type: "array")`, `if len($1) > 0 {$2`)
	if spec.Info.Extensions["x-drop-empty-query"] != nil {
		edit(`rawQueryFragments = append\(rawQueryFragments, qp\)`, "if !strings.HasSuffix(qp, \"=\") {\n$0\n}")
	}
	// A nil slice is an empty array, and an optional body with nothing in it is left out.
	const encoded = `Request\((?s:.*?))(bodyReader = bytes\.NewReader\(buf\))`
	edit(`(^func New`+anyOf(arrayBody)+encoded, "${1}if body == nil {\nbuf = []byte(\"[]\")\n}\n$2")
	edit(`(^func New`+anyOf(optionalBody)+encoded, "${1}if string(buf) != \"{}\" {\n$2\n}")

	formatted, err := format.Source([]byte(code))
	return string(formatted), err
}

// anyOf is a pattern for one of the names. With none, it matches nothing.
func anyOf(names []string) string {
	if len(names) == 0 {
		return `\b\B`
	}
	return `(?:` + strings.Join(names, "|") + `)`
}
