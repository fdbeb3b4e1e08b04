// Package countersign is the root of typed, signed, safely retried clients for five APIs.
// Import a package under providers/; this one only holds the code generation.
package countersign

//go:generate go run ./internal/dev/generate
