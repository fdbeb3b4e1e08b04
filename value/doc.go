// Package value holds the field types that the providers share: exact decimals, tolerant
// times and ids, and text that must not be printed. Each provider package has aliases for those it uses.
//
// The zero value of each means "absent": a request leaves it out, and a reply that lacks it leaves it so.
//
// Decimals, times and ids go into database/sql, YAML and anything that takes an [encoding.TextMarshaler] as they are.
// An absent one is NULL in SQL and null in YAML.
package value
