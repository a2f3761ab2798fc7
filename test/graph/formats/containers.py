"""Writes one graph in every container, with programs that owe nothing to wellknit."""
import gzip, io, lzma, os, pickle, subprocess, tarfile, zipfile
import numpy as np, openpyxl, scipy.io, scipy.sparse


def answer(case):
    os.chdir(case["folder"])
    rows = np.array(case["edges"], dtype=float)
    pairs, size = rows[:, :2].astype(np.int64), case["size"]
    lines = [b"%d\t%d\t%g\n" % tuple(row) for row in rows]
    text, halves = b"".join(lines), [b"".join(lines)[:41], b"".join(lines)[41:]]
    save = lambda name, content: open(name, "wb").write(content)
    run = lambda data, *command: subprocess.run(command, input=data, capture_output=True, check=True).stdout

    save("one.zst", run(text, "zstd", "-19"))
    save("frames.zst", b"\x50\x2a\x4d\x18\x01\0\0\0x" + b"".join(run(half, "zstd") for half in halves))
    save("one.xz", run(text, "xz", "-T2", "--block-size=100"))
    save("streams.xz", bytes(8).join(lzma.compress(half, check=lzma.CHECK_CRC32) for half in halves))
    os.mkdir("net")
    save("net/out.net", b"% sym posweighted\n" + text)
    for name in ["README.net", "meta.net", "ent.net.name"]:
        save("net/" + name, b"name: net\n")
    for ending in ["tar", "tgz", "tar.xz", "tar.bz2", "tar.zst"]:
        run(b"", "tar", "-b1", "-caf", "konect." + ending, "./net")
    run(b"", "rm", "-r", "net")
    with tarfile.open("pax.tar.gz", "w:gz") as archive:
        info = tarfile.TarInfo("long" * 40 + "/edges.tsv.gz")
        info.size = len(gzip.compress(text))
        archive.addfile(info, io.BytesIO(gzip.compress(text)))
    with zipfile.ZipFile("netzschleuder.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("gprops.csv", "# prop_name, value\nname,net\n")
        archive.writestr("edges.csv", b"# source, target, weight\n" + text.replace(b"\t", b","))
        archive.writestr("nodes.csv", "# index, name\n0,a\n")

    np.save("rows.npy", rows)
    np.save("rows-fortran-big.npy", np.asfortranarray(rows.astype(">f4")))
    np.save("rows-unicode.npy", np.array([l.decode().split() for l in lines], dtype=">U8"))
    np.save("bare-int16.npy", pairs.astype(">i2"))
    np.save("bare-index.npy", np.ascontiguousarray(pairs.T))
    np.save("bare-index-fortran.npy", pairs.astype(np.uint64).T)
    np.savez_compressed("plain.npz", rows.astype(np.float16))
    upper = scipy.sparse.coo_matrix((rows[:, 2], pairs.T), shape=(size, size))
    both = (upper + upper.T).tolil()
    np.save("dense.npy", both.toarray())
    np.save("bare-dense.npy", np.asfortranarray(upper.toarray() > 0))
    for layout in ["csr", "csc"]:
        scipy.sparse.save_npz(layout + ".npz", both.asformat(layout), compressed=layout == "csr")
    # The last node has only a stored zero.
    zero = scipy.sparse.coo_matrix((np.append(upper.data, 0), (np.append(upper.row, 0), np.append(upper.col, size))), shape=(size + 1,) * 2)
    scipy.sparse.save_npz("coo.npz", zero)

    book = openpyxl.Workbook()
    sheet = book.create_sheet("edges")
    for row in [["source", "target", "weight"]] + case["edges"]:
        sheet.append(row)
    book.save("book.xlsx")
    names = sorted(os.listdir())

    os.mkdir("other")
    os.chdir("other")
    sheet["B7"] = "#N/A"
    quoted = book.create_sheet("text")
    for row in [["from", "to"], ["#a", 'b "c"'], ["d,e", "f\tg"]]:
        quoted.append(row)
    genes = book.create_sheet("genes")
    for row in [["from", "to"], ["TP53", "MDM2"], ["TP53", 44806]]:
        genes.append(row)
    genes["B3"].number_format = "d-mmm"
    book.save("two.xlsx")
    save("sha.xz", lzma.compress(text, check=lzma.CHECK_SHA256))
    np.save("objects.npy", pairs.astype(object))
    np.save("wide.npy", np.c_[pairs, pairs])
    np.save("vector.npy", np.array([5, 5, 7, 7]))
    np.save("small.npy", np.ones((3, 3)))
    np.save("clusters.npy", np.array([[0, 5], [1, 5], [2, 7], [3, 7]]))
    np.savez("two.npz", edges=pairs, features=rows)
    scipy.sparse.save_npz("bsr.npz", upper.tobsr())
    scipy.io.savemat("a.mat", {"A": upper})
    save("a.pkl.gz", gzip.compress(pickle.dumps({"a": 1})))
    save("bomb.zst", run(b"a" * 70 * 2**20, "zstd", "-1"))
    return names
