package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/oapi-codegen/oapi-codegen/v2/pkg/util"
)

const marker = "<!-- Generated from the spec by go generate, down to the end of the file. -->\n"

// writeTable rewrites the table of operations that ends a provider's page. It starts the page if there is none.
func writeTable(provider string) error {
	spec, err := util.LoadSwagger(specPath(provider))
	if err != nil {
		return err
	}
	path := "docs/providers/" + provider + ".md"
	page, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		page = fmt.Appendf(nil, "# %s\n\n%s\n\n## Operations\n\n%s", spec.Info.Title, spec.Info.Description, marker)
	} else if err != nil {
		return err
	}
	written, _, found := strings.Cut(string(page), marker)
	if !found {
		return fmt.Errorf("%s lacks the line %s", path, marker)
	}
	text := []byte(written + marker + "\n| Method | Endpoint | Retry class | Standing |\n|---|---|---|---|\n")
	for _, target := range slices.Sorted(maps.Keys(spec.Paths.Map())) {
		operations := spec.Paths.Value(target).Operations()
		for _, method := range slices.Sorted(maps.Keys(operations)) {
			op := operations[method]
			text = fmt.Appendf(text, "| `%s` | `%s %s` | %s | %s |\n", op.OperationID, method, target, op.Extensions["x-retry"], op.Extensions["x-standing"])
		}
	}
	return write(path, text)
}
