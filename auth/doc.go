// Package auth signs, verifies and safely retries HMAC-signed HTTP requests.
//
// A [Scheme] says what a provider signs. A [Signer] applies one, as the request editor of any oapi-codegen client or,
// through [Signer.Transport], beneath any http.Client. A [Verifier] checks it on a server. A [Doer] sends requests,
// signing every attempt afresh and repeating only what is safe to repeat.
//
// The clients under providers/ assemble all this for you. Their users need this package for [Error] and the
// sentinel errors, above all [ErrOutcomeUnknown], and for the options that take one of its types, such as a [Policy].
//
// # Reading the source
//
// Each step builds on those before it.
//
//  1. What is signed: scheme.go and message.go, with cxpay.go as an example.
//  2. Signing and checking: signer.go and verifier.go. signing.go is all that a signer knows of its sender.
//  3. Sending one signed clone: transport.go and attempt.go. wire.go keeps net/http from sending it twice.
//  4. A call of several attempts: doer.go, then call.go, which drives go-retryablehttp.
//  5. What an attempt proves: the table in outcome.go. judge.go makes the [Error] from it.
//  6. Whether and when to try again: retry.go, pace.go and servertime.go.
//  7. What outlives a call: limiter.go, store.go and journal.go.
package auth
