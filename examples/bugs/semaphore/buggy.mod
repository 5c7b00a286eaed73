module bugs/semaphore

go 1.25

require github.com/tlacover/tlacover v0.0.0

require golang.org/x/sync v0.0.0-20190911185100-cd5d95a43a6e

replace github.com/tlacover/tlacover => ../third_party/tlacover
