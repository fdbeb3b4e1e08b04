// Package integration holds the tests that need OpenTelemetry, SQL drivers, nginx or many processes.
// It is a module of its own, so that users of countersign inherit none of their dependencies.
package integration
