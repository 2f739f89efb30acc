# Only other kernels call this one; columns.pxd declares its functions.
