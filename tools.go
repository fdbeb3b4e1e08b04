//go:build tools

package countersign

// This import pins the generator's version in go.mod.
import _ "github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen"
