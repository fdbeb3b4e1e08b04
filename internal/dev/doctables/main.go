// Command doctables rewrites the table of operations that ends each provider's page under docs/providers.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/countersign/countersign/internal/contract"
	"github.com/countersign/countersign/internal/schemes"
)

const marker = "<!-- Generated from the spec by go generate, down to the end of the file. -->\n"

func main() {
	for _, provider := range schemes.Names() {
		if err := rewrite(provider); err != nil {
			log.Fatal(err)
		}
	}
}

func rewrite(provider string) error {
	spec, err := contract.Load(provider)
	if err != nil {
		return err
	}
	path := "docs/providers/" + provider + ".md"
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	written, _, found := strings.Cut(string(page), marker)
	if !found {
		return fmt.Errorf("%s lacks the line %s", path, marker)
	}
	text := []byte(written + marker + "\n| Method | Endpoint | Retry class | Standing |\n|---|---|---|---|\n")
	for _, op := range spec.Operations {
		text = fmt.Appendf(text, "| `%s` | `%s %s` | %s | %s |\n", op.Name(), op.Method, op.Path, op.Retry, op.Standing)
	}
	return os.WriteFile(path, text, 0o600)
}
