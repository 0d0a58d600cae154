"""Small problems, and the files that other programs would make of them."""

import io

import h5py
import numpy as np
import scipy.io
import scipy.sparse
import tifffile

from rwf_core.instruments import all_examples, all_samples


def gaussian(rng, shape, is_complex=False):
    return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)


def matrix_problem(m=48, n=6, is_complex=False, seed=0):
    rng = np.random.default_rng(seed)
    A, x = gaussian(rng, (m, n), is_complex), gaussian(rng, n, is_complex)
    return A, np.abs(A @ x), x


def masks_problem(count=6, shape=(8, 12), levels=(1, 1j, -1, -1j)):
    rng = np.random.default_rng(0)
    masks, x = rng.choice(levels, (count, *shape)), rng.uniform(0.5, 1, shape)
    return masks, np.abs(np.fft.fftn(masks * x, axes=range(1, masks.ndim), norm="ortho")), x


def pattern_problem(side=32, height=10):
    x = np.zeros((side, side))
    shape = height, height + 2
    x[:height, : height + 2] = np.random.default_rng(0).uniform(0.3, 1, shape) * np.tri(*shape, 2)
    return x > 0, np.abs(np.fft.fft2(x, norm="ortho")), x


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def named(name, data):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    file.name = name
    return file


def npz(**arrays):
    return written(np.savez, **arrays)


def npy(array):
    return written(np.save, array)


def mat(variables, **options):
    return written(scipy.io.savemat, variables, **options)


def tiff(array, **options):
    return written(tifffile.imwrite, array, **options)


def hdf5(arrays, edit=lambda file: None, **options):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", **options) as file:
        for path, value in arrays.items():
            file[path] = value
        edit(file)
    return buffer.getvalue()


def virtual(file, path, like, sources):
    """One after another along the first axis, from each (file's name, path, length)."""
    layout, start = h5py.VirtualLayout(like.shape, like.dtype), 0
    for name, inner, length in sources:
        layout[start : start + length] = h5py.VirtualSource(name, inner, (length, *like.shape[1:]))
        start += length
    file.create_virtual_dataset(path, layout, fillvalue=-1 if like.dtype.kind == "i" else None)


def mat_7_3(variables):
    """HDF5 behind a text header, with reversed axes, and complex numbers as two fields."""

    def paired(values):
        return np.rec.fromarrays([values.real, values.imag], names="real,imag") if np.iscomplexobj(values) else values

    def references(values, file):
        store = file.require_group("#refs#")
        named = {str(len(store) + place): value for place, value in enumerate(values)}
        add(store, named)
        return np.array([[store[name].ref] for name in named], h5py.ref_dtype)

    def add(group, contents):
        for name, value in contents.items():
            if isinstance(value, dict):
                add(group.create_group(name), value)
            elif isinstance(value, list) and isinstance(value[0], dict):  # a struct array
                fields = {field: references([each[field] for each in value], group.file) for field in value[0]}
                group.create_group(name).update(fields)
                group[name].attrs["MATLAB_class"] = np.bytes_("struct")
                continue
            elif isinstance(value, list):
                group[name] = references(value, group.file)
            elif scipy.sparse.issparse(value):
                value = value.tocsc()
                parts = {"data": paired(value.data), "ir": value.indices, "jc": value.indptr}
                group.create_group(name).update(parts)
                group[name].attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            elif isinstance(value, str):
                group[name] = np.array([[ord(letter)] for letter in value], np.uint16)
            else:
                group[name] = paired(np.atleast_2d(value).T)
            group[name].attrs["MATLAB_class"] = np.bytes_(
                {dict: "struct", str: "char", list: "cell"}.get(type(value), "double")
            )

    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM"
    return header + hdf5({}, lambda file: add(file, variables), userblock_size=512)[128:]


def table(values, delimiter=",", spell=repr):
    return "".join(delimiter.join(map(spell, row)) + "\n" for row in np.reshape(values, (len(values), -1)).tolist())


SAMPLE_FILES = all_samples()


def sample_bytes(name):
    return (SAMPLE_FILES | {example.file.name: example.file for example in all_examples().values()})[name].make()
