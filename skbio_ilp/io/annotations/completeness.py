"""The former path of `says_partial`."""

from ..formats.seqrecords import says_partial as says_partial
