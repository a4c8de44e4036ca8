//go:build unix

package sandbox

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"
)

// A plan tells a warden what confinement to set up. It is the first message.
// Lists are bytes where they need not be UTF-8, which JSON would change.
type plan struct {
	Dir, Temp string
	Read      []string
	Program   string   // readable too, unless it is empty or no program
	System    [][]byte // what is readable as a rule
	Closed    [][]byte // what is not, unless Read names it
	Hidden    [][]byte // what is never readable
	Guards    guards
	User      int  // the id to run under, if the guards say so
	Lend      bool // Dir must be given to that user, and taken back at the end

	lease *os.File // keeps the id from other programs
}

// An order tells a warden to run a program. The standard streams come with it.
type order struct {
	Path      string // empty for a trial of the guards, which runs nothing
	Args, Env [][]byte
	Limits    Limits
	Announce  bool // send a report also when the program has started
}

// A warden sends a report when the program is gone or cannot be started. The
// program cannot reach that pipe, so it cannot pose as a failure.
type report struct {
	Exit     Exit
	Error    string        `json:",omitempty"`
	Errno    syscall.Errno `json:",omitempty"`
	FromExec bool          `json:",omitempty"`
}

func newReport(exit Exit, err error) report {
	r := report{Exit: exit, FromExec: errors.Is(err, errExec)}
	if err != nil {
		r.Error = err.Error()
		errors.As(err, &r.Errno)
	}
	return r
}

func (r report) err() error {
	if r.Error == "" {
		return nil
	}
	return wardenError{r}
}

// A wardenError keeps errors.Is working across the pipe.
type wardenError struct{ report report }

func (e wardenError) Error() string { return e.report.Error }

// Is matches the error number only if it came from running the program's file,
// so that a missing toolchain is not taken for a student's missing program.
func (e wardenError) Is(target error) bool {
	if target == fs.ErrPermission || target == fs.ErrNotExist {
		return e.report.Errno.Is(target)
	}
	return e.report.FromExec && (target == errExec || target == error(e.report.Errno))
}

// send writes a message to a socket, as a length and JSON, with open files.
func send(socket *os.File, message any, files ...*os.File) error {
	body, err := json.Marshal(message)
	if err != nil {
		return err
	}
	var rights []byte
	if len(files) > 0 {
		fds := make([]int, len(files))
		for i, f := range files {
			fds[i] = int(f.Fd())
		}
		rights = syscall.UnixRights(fds...)
	}
	data := append(binary.LittleEndian.AppendUint32(nil, uint32(len(body))), body...)
	n, err := uninterrupted(func() (int, error) { return syscall.SendmsgN(int(socket.Fd()), data, rights, nil, 0) })
	if err == nil && n < len(data) {
		_, err = socket.Write(data[n:])
	}
	return err
}

// receive reads what send wrote. It gives io.EOF once the other end is closed.
func receive(socket int, message any) (fds []int, err error) {
	var size [4]byte
	rights, got := make([]byte, syscall.CmsgSpace(3*4)), 0
	n, err := uninterrupted(func() (n int, err error) {
		n, got, _, _, err = syscall.Recvmsg(socket, size[:], rights, syscall.MSG_WAITALL)
		return n, err
	})
	if err != nil || n < len(size) {
		return nil, errors.Join(err, io.EOF)
	}
	if controls, _ := syscall.ParseSocketControlMessage(rights[:got]); len(controls) > 0 {
		fds, _ = syscall.ParseUnixRights(&controls[0]) // the caller notices missing files
	}
	for _, fd := range fds {
		syscall.CloseOnExec(fd)
	}
	body := make([]byte, binary.LittleEndian.Uint32(size[:]))
	for rest := body; len(rest) > 0; rest = rest[n:] {
		if n, err = uninterrupted(func() (int, error) { return syscall.Read(socket, rest) }); n <= 0 {
			return nil, errors.Join(err, io.EOF)
		}
	}
	return fds, json.Unmarshal(body, message)
}

func uninterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, syscall.EINTR) {
			return n, err
		}
	}
}

func toBytes(list []string) (converted [][]byte) {
	for _, s := range list {
		converted = append(converted, []byte(s))
	}
	return converted
}

func toStrings(list [][]byte) (converted []string) {
	for _, b := range list {
		converted = append(converted, string(b))
	}
	return converted
}
