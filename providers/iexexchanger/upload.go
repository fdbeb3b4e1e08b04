package iexexchanger

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/form"
	"github.com/countersign/countersign/internal/rest"
	"github.com/countersign/countersign/value"
)

// A File is an upload. Set Path or Reader, and if need be Name and ContentType: [value.File] explains each.
type File = value.File

// UploadFile creates an upload intent and commits file to it. Pass the result's UUID to a verification.
//
// If the commit fails, the error's Reference is the intent's UUID, for GetUploadIntent or CommitUpload.
// The options apply to the commit alone.
func (c *Client) UploadFile(ctx context.Context, intent UploadIntentRequest, file File, opts ...CallOption) (*UploadIntent, error) {
	// A file that cannot be opened should not use up an intent.
	probe := form.New()
	_, err := probe.File("file", file)
	probe.Close()
	if err != nil {
		return nil, &auth.Error{Provider: provider.Scheme.Name, Operation: "UploadFile", Kind: auth.ErrValidation, Err: err}
	}
	created, err := c.CreateUploadIntent(ctx, intent)
	if err != nil {
		return nil, err
	}
	committed, err := c.CommitUpload(ctx, created.UUID, file, opts...)
	if failed, ok := errors.AsType[*auth.Error](err); ok {
		failed.Reference = created.UUID
	}
	return committed, err
}

func sendFile(ctx context.Context, c *rest.Client, r rest.Request, file File, opts []CallOption) (*UploadIntent, error) {
	r.Form = form.New()
	defer r.Form.Close()
	content, err := r.Form.File("file", file)
	if err == nil {
		r.FileHash, err = hashFile(ctx, content)
	}
	r.Fail(err)
	return rest.Object[UploadIntent](ctx, c, r, opts)
}

func hashFile(ctx context.Context, content io.Reader) (string, error) {
	sum := sha256.New()
	for ctx.Err() == nil {
		if _, err := io.CopyN(sum, content, 8<<20); errors.Is(err, io.EOF) {
			return hex.EncodeToString(sum.Sum(nil)), nil
		} else if err != nil {
			return "", fmt.Errorf("reading the file: %w", err)
		}
	}
	return "", ctx.Err()
}
