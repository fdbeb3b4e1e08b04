// Package auth signs, verifies and safely retries HMAC-signed HTTP requests.
//
// A [Scheme] says what a provider signs. A [Signer] applies one as the request
// editor of any oapi-codegen client, and a [Verifier] checks it on a server.
// A [Doer] sends requests, signing every attempt afresh and repeating only what is safe to repeat.
//
// The clients under providers/ assemble all this for you. From this package
// their users need only [Error] and the sentinel errors, above all [ErrOutcomeUnknown].
package auth
