"""The solver's own exceptions."""


class DimacsError(ValueError):
    """A file cannot be read. The message gives the file, the line and the cause."""


class UnboundedError(ValueError):
    """A path of infinite capacity joins the source to the sink."""


class CertificateError(ValueError):
    """A claimed maximum flow is not one."""
