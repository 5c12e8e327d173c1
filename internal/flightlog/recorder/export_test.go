package recorder

import (
	"io/fs"
	"sync"
	"syscall"
)

// Disk is a real disk that a test can fill, or make hang.
type Disk struct {
	mu      sync.Mutex
	limited bool
	room    int
	hung    chan struct{}
}

// Open is Open on this disk.
func (d *Disk) Open(s Settings) *Recorder {
	return open(s, func(path string) (file, error) {
		f, err := createFile(path)
		return diskFile{f, d}, err
	})
}

// SetRoom leaves room for so many more bytes.
func (d *Disk) SetRoom(bytes int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.limited, d.room = true, bytes
}

// Hang makes writes wait until release is called.
func (d *Disk) Hang() (release func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	hung := make(chan struct{})
	d.hung = hung
	return func() { close(hung) }
}

type diskFile struct {
	file
	disk *Disk
}

// WriteAt writes the part that fits, as a real disk does.
func (f diskFile) WriteAt(data []byte, offset int64) (int, error) {
	d, fits := f.disk, len(data)
	d.mu.Lock()
	if d.limited {
		fits = min(fits, d.room)
		d.room -= fits
	}
	hung := d.hung
	d.mu.Unlock()
	if hung != nil {
		<-hung
	}
	n, err := f.file.WriteAt(data[:fits], offset)
	if err == nil && fits < len(data) {
		err = &fs.PathError{Op: "write", Err: syscall.ENOSPC}
	}
	return n, err
}
