package main

import (
	"go/format"
	"regexp"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// keepInterfaces takes the operations marked x-added out of the stock client's two interfaces, since a new method would break
// every mock of a released one. Their methods on ClientWithResponses go too, as that calls through an interface. Those on
// Client stay, and so do the functions that build their requests and parse their replies.
func keepInterfaces(code string, spec *openapi3.T) (string, error) {
	var added []string
	for _, item := range spec.Paths.Map() {
		for _, op := range item.Operations() {
			if op.Extensions["x-added"] != nil {
				added = append(added, op.OperationID)
			}
		}
	}
	if len(added) == 0 || !strings.Contains(code, "type ClientInterface interface") {
		return code, nil
	}
	method := `(?:` + strings.Join(added, "|") + `)(?:WithBody)?(?:WithResponse)?\(`
	inInterface := `(?:^\t//.*\n)*^\t` + method + `.*\n`
	wrapper := `(?:^//.*\n)*^func \(c \*ClientWithResponses\) ` + method + `(?s:.*?)^}\n`
	formatted, err := format.Source(regexp.MustCompile(`(?m)`+inInterface+`|`+wrapper).ReplaceAll([]byte(code), nil))
	return string(formatted), err
}
