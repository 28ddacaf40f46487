// lebwohl on MPI: one lattice, cut along z into a slab for each rank of a communicator.
//
// After ll_mpi_create, use the calls of lebwohl.h on all ranks together. Spins and observables have the
// same bits for any number of ranks. With `threads` above 1, MPI_THREAD_FUNNELED is enough.
// All of this is in the header, so the library itself links no MPI.

#ifndef LEBWOHL_MPI_H
#define LEBWOHL_MPI_H

#include <lebwohl.h>
#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Names that end in an underscore are private. A context is a communicator's Fortran handle.
static inline MPI_Comm ll_mpi_comm_(void *context) { return MPI_Comm_f2c((MPI_Fint)(intptr_t)context); }

static inline int32_t ll_mpi_exchange_(void *context, const void *to_below, const void *to_above,
                                       void *from_below, void *from_above, size_t bytes) {
    const MPI_Comm comm = ll_mpi_comm_(context);
    int rank, ranks;
    if (bytes > INT_MAX || MPI_Comm_rank(comm, &rank) || MPI_Comm_size(comm, &ranks)) return 1;
    const int below = (rank + ranks - 1) % ranks, above = (rank + 1) % ranks, count = (int)bytes;
    return MPI_Sendrecv(to_below, count, MPI_BYTE, below, 0, from_above, count, MPI_BYTE, above, 0, comm,
                        MPI_STATUS_IGNORE) ||
           MPI_Sendrecv(to_above, count, MPI_BYTE, above, 1, from_below, count, MPI_BYTE, below, 1, comm,
                        MPI_STATUS_IGNORE);
}

static inline int32_t ll_mpi_combine_(void *context, uint64_t *words, size_t count) {
    return count > INT_MAX ||
           MPI_Allreduce(MPI_IN_PLACE, words, (int)count, MPI_UINT64_T, MPI_BOR, ll_mpi_comm_(context));
}

static inline void ll_mpi_release_(void *context) {
    int is_finalized;
    if (MPI_Finalized(&is_finalized) == MPI_SUCCESS && !is_finalized) {
        MPI_Comm comm = ll_mpi_comm_(context);
        MPI_Comm_free(&comm);
    }
}

// Makes this rank's slab, with `planes` z planes that follow on from those of the rank before. If `planes`
// is 0 on all ranks, they are shared out evenly. `config` describes the whole lattice.
// The system talks on a duplicate of `comm`, so its messages never meet the host's.
static inline ll_status ll_mpi_create_slab(const ll_config *config, MPI_Comm comm, int32_t planes,
                                           ll_system **out) {
    MPI_Comm own;
    int rank, ranks;
    int32_t end;
    if (comm == MPI_COMM_NULL || MPI_Comm_rank(comm, &rank) || MPI_Comm_size(comm, &ranks) ||
        MPI_Scan(&planes, &end, 1, MPI_INT32_T, MPI_SUM, comm) || MPI_Comm_dup(comm, &own))
        return LL_ERROR_COMMUNICATION;
    const ll_slab slab = {rank, ranks, end - planes, planes, (void *)(intptr_t)MPI_Comm_c2f(own),
                          ll_mpi_exchange_, ll_mpi_combine_, ll_mpi_release_};
    const ll_status status = ll_create_slab(config, &slab, out);
    if (status != LL_OK) MPI_Comm_free(&own);
    return status;
}

// Makes this rank's slab, with the planes shared out evenly. ll_get_planes says which it got.
static inline ll_status ll_mpi_create(const ll_config *config, MPI_Comm comm, ll_system **out) {
    return ll_mpi_create_slab(config, comm, 0, out);
}

// An error on any rank becomes one on all.
static inline ll_status ll_mpi_agree_(MPI_Comm comm, ll_status status) {
    return MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT32_T, MPI_MAX, comm) ? LL_ERROR_COMMUNICATION : status;
}

// Whether each rank that `tries` can open the file. MPI_File_open may hang if only some can.
static inline ll_status ll_mpi_probe_(MPI_Comm comm, int tries, const char *path, const char *mode) {
    FILE *file = tries ? fopen(path, mode) : NULL;
    return ll_mpi_agree_(comm, tries && (!file || fclose(file)) ? LL_ERROR_FILE : LL_OK);
}

// This rank's part of a checkpoint file.
typedef struct {
    char *data;
    size_t bytes, header_bytes;
    uint64_t offset;
} ll_mpi_part_;

static inline ll_status ll_mpi_allocate_part_(const ll_system *system, const char *path, ll_mpi_part_ *part) {
    if (!path || ll_checkpoint_size(system, &part->bytes) ||
        ll_checkpoint_span(system, &part->header_bytes, &part->offset))
        return LL_ERROR_NULL_POINTER;
    part->data = (char *)malloc(part->bytes + 256); // a file may have a longer header
    return part->data ? LL_OK : LL_ERROR_OUT_OF_MEMORY;
}

// Returns the bytes that were written or read.
static inline size_t ll_mpi_transfer_(MPI_File file, int is_write, uint64_t offset, char *data, size_t bytes) {
    size_t done = 0;
    while (done < bytes) {
        const MPI_Offset at = (MPI_Offset)(offset + done);
        int count = bytes - done < (1u << 30) ? (int)(bytes - done) : 1 << 30;
        MPI_Status outcome;
        if ((is_write ? MPI_File_write_at(file, at, data + done, count, MPI_BYTE, &outcome)
                      : MPI_File_read_at(file, at, data + done, count, MPI_BYTE, &outcome)) ||
            MPI_Get_count(&outcome, MPI_BYTE, &count) || count <= 0)
            break;
        done += (size_t)count;
    }
    return done;
}

// Writes the checkpoint of the whole lattice to `path`.new, and then renames that to `path`.
// `comm` is the one that the system was made on. Any number of ranks can restore the file.
static inline ll_status ll_mpi_save(const ll_system *system, MPI_Comm comm, const char *path) {
    ll_mpi_part_ part = {NULL, 0, 0, 0};
    char *fresh = path ? (char *)malloc(strlen(path) + sizeof ".new") : NULL;
    ll_status status = ll_mpi_allocate_part_(system, path, &part);
    status = ll_mpi_agree_(comm, status == LL_OK && !fresh ? LL_ERROR_OUT_OF_MEMORY : status);
    if (status == LL_OK) status = ll_save(system, part.data, part.bytes);
    if (status == LL_OK && fresh && path) {
        const size_t header = part.header_bytes, body = part.bytes - header;
        const int is_first = part.offset == header;
        MPI_File file;
        strcat(strcpy(fresh, path), ".new");
        int failed = ll_mpi_probe_(comm, is_first, fresh, "wb") || ll_mpi_probe_(comm, 1, fresh, "r+b") ||
                     MPI_File_open(comm, fresh, MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
        if (!failed) {
            failed |= MPI_File_set_size(file, 0);
            failed |= MPI_Barrier(comm);
            failed |= is_first && ll_mpi_transfer_(file, 1, 0, part.data, header) != header;
            failed |= ll_mpi_transfer_(file, 1, part.offset, part.data + header, body) != body;
            failed |= MPI_File_sync(file);
            failed |= MPI_File_close(&file);
        }
        status = ll_mpi_agree_(comm, failed ? LL_ERROR_FILE : LL_OK);
        if (status == LL_OK) status = ll_mpi_agree_(comm, is_first && rename(fresh, path) ? LL_ERROR_FILE : LL_OK);
    }
    free(fresh);
    free(part.data);
    return status;
}

// Restores from the checkpoint of the whole lattice. Each rank reads only the header and its own part.
static inline ll_status ll_mpi_restore(ll_system *system, MPI_Comm comm, const char *path) {
    ll_mpi_part_ part = {NULL, 0, 0, 0};
    MPI_File file;
    ll_status status = ll_mpi_agree_(comm, ll_mpi_allocate_part_(system, path, &part));
    if (status == LL_OK) status = ll_mpi_probe_(comm, 1, path, "rb");
    if (status == LL_OK && MPI_File_open(comm, path, MPI_MODE_RDONLY, MPI_INFO_NULL, &file)) status = LL_ERROR_FILE;
    if (status == LL_OK) {
        size_t header = part.header_bytes, bytes = ll_mpi_transfer_(file, 0, 0, part.data, header);
        if (ll_checkpoint_header_size(part.data, bytes, &header) == LL_OK)
            bytes = ll_mpi_transfer_(file, 0, 0, part.data, header);
        if (bytes == header)
            bytes += ll_mpi_transfer_(file, 0, part.offset - part.header_bytes + header, part.data + header,
                                      part.bytes - part.header_bytes);
        MPI_File_close(&file);
        status = ll_restore(system, part.data, bytes);
    }
    free(part.data);
    return status;
}

#endif // LEBWOHL_MPI_H
