// Package specs holds the OpenAPI description of each provider. They are unofficial, and not checked against the live services.
package specs

import "embed"

// Files has one spec per provider, named like cxpay.yaml.
//
//go:embed *.yaml
var Files embed.FS
