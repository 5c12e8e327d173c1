// Package textfile reads a text file as people and their editors save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns the file's text as Decode gives it. A file over limitMB is refused unread.
// Every error names the file.
func Read(path string, limitMB int) (string, error) {
	data, err := ReadBytes(path, limitMB)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadBytes is Read for a file that may not be text.
func ReadBytes(path string, limitMB int) ([]byte, error) {
	data, err := read(path, limitMB)
	if err != nil {
		if inner := new(fs.PathError); errors.As(err, &inner) {
			err = inner.Err
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func read(path string, limitMB int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	limit := int64(limitMB) << 20
	tooLarge := fmt.Errorf("larger than the limit of %d MB", limitMB)
	switch {
	case info.IsDir():
		return nil, errors.New("a folder, not a file")
	case info.Size() > limit:
		return nil, tooLarge
	}
	// A pipe has no size to go by.
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, nil
}

var lookalikes = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or an office document"},
	{"\xd0\xcf\x11\xe0", "an office document"},
	{"\x1f\x8b", "compressed with gzip"},
	{`{\rtf`, "rich text"},
	{"SQLite format 3", "a GeoPackage or another database"},
}

// Decode turns UTF-8, UTF-16 or UTF-32 into UTF-8 with no byte-order mark and "\n" line ends.
// A legacy code page is refused, since its bytes do not say which one it is.
func Decode(data []byte) (string, error) {
	for _, kind := range lookalikes {
		if bytes.HasPrefix(data, []byte(kind.magic)) {
			return "", fmt.Errorf("%s, not plain text; save or export it as UTF-8 text", kind.what)
		}
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		data, err = wide.NewDecoder().Bytes(data)
		if err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return "", errors.New("binary data or damaged UTF-16; save it as UTF-8 text")
		}
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	text = strings.TrimRight(text, "\x1a") // the end-of-file mark of DOS tools
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	if strings.ContainsRune(text, 0) {
		return "", errors.New("binary data, not text")
	}
	if strings.HasPrefix(strings.TrimSpace(text), "```") {
		return "", errors.New("remove the ``` lines around the text, which came with it from a page or a chat")
	}
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], "\ufffd") {
			return "", fmt.Errorf("line %d: byte 0x%02X is not UTF-8, so the encoding is probably a legacy code page "+
				"such as Windows-1252; save the file as UTF-8", Line(text, at), text[at])
		}
	}
	return text, nil
}

// Line returns the number, from 1, of the line that holds the byte at offset.
func Line(text string, offset int) int {
	return 1 + strings.Count(text[:min(offset, len(text))], "\n")
}

// wideEncoding goes by the byte-order mark, or else by the zero bytes of a first character in ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case len(data) < 2:
		return nil
	case starts("\xff\xfe"), data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Resolve returns the path that a file in folder means by path. A leading ~ is the home folder.
func Resolve(folder, path string) string {
	if rest, tilde := strings.CutPrefix(filepath.ToSlash(path), "~/"); tilde {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
