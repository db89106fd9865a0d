//! `.IEA` files: an install script behind a ten-byte header and LZW.
