package auth_test

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/schemes"
)

type vector struct {
	Provider, Name, Secret, Method, Target, Body, Signed string
	Time                                                 time.Time
	File                                                 string `json:"multipart_file"`
	Headers                                              map[string]string
}

func (v *vector) request(t *testing.T) (*http.Request, []byte) {
	t.Helper()
	body, contentType := bytes.NewBufferString(v.Body), "application/json"
	if v.File != "" {
		form := multipart.NewWriter(body)
		require.NoError(t, form.WriteField("note", "not signed"))
		part, err := form.CreateFormFile("file", "receipt.txt")
		require.NoError(t, err)
		io.WriteString(part, v.File)
		require.NoError(t, form.Close())
		contentType = form.FormDataContentType()
	}
	req := newRequest(t.Context(), t, v.Method, "https://provider.example"+v.Target, body.String())
	req.Header.Set("Content-Type", contentType)
	return req, body.Bytes()
}

func TestVectors(t *testing.T) {
	data, err := os.ReadFile("testdata/signing-vectors.json")
	require.NoError(t, err)
	var vectors []vector
	require.NoError(t, json.Unmarshal(data, &vectors))
	require.Len(t, vectors, 20)

	for _, v := range vectors {
		scheme, err := schemes.Find(v.Provider)
		require.NoError(t, err)
		window, _ := strconv.Atoi(v.Headers[scheme.WindowHeader])
		scheme.Window = time.Duration(window) * time.Millisecond

		t.Run("sign/"+v.Provider+"/"+v.Name, func(t *testing.T) {
			signer, err := auth.NewSigner(scheme, "", v.Secret,
				auth.WithClock(at(v.Time)), auth.WithNonce(func() string { return v.Headers[scheme.NonceHeader] }))
			require.NoError(t, err)
			req, body := v.request(t)
			req.Header.Set("User-Agent", v.Headers["User-Agent"])
			require.NoError(t, signer.Edit(t.Context(), req))

			for name, want := range v.Headers {
				assert.Equal(t, want, req.Header.Get(name), name)
			}
			message, err := scheme.Message(req, body)
			require.NoError(t, err)
			assert.Equal(t, v.Signed, string(scheme.SignedBytes(message)))
			sent, err := io.ReadAll(req.Body)
			require.NoError(t, err)
			assert.Equal(t, string(body), string(sent), "signing must leave the body to be sent")
		})
		t.Run("verify/"+v.Provider+"/"+v.Name, func(t *testing.T) {
			for key, want := range map[string]error{v.Secret: nil, secret: auth.ErrBadSignature} {
				verifier, err := auth.NewVerifier(scheme, key, auth.VerifierConfig{Clock: at(v.Time)})
				require.NoError(t, err)
				req, _ := v.request(t)
				for name, value := range v.Headers {
					req.Header.Set(name, value)
				}
				require.ErrorIs(t, verifier.Verify(req), want)
			}
		})
	}
}
