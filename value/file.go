package value

import "io"

// A File is an upload. Set Path or Reader. It is streamed, and read again for every attempt, so it must not change during the call.
type File struct {
	// Path names a file to open, and close after the call.
	Path string
	// Reader is read from its present position to its end, and is not closed.
	Reader io.ReadSeeker
	// Name is the file name that the provider sees. With a Path it defaults to that path's last element.
	Name string
	// ContentType defaults to the type of Name's extension.
	ContentType string
}
